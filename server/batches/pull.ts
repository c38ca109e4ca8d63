// The tenant's own messages and their data, by CID. The wallet verifies each one as it would from any server.
import * as v from 'valibot';
import { inPartsOf } from '../../lib/base/lists.ts';
import { DOWNLOAD_PIECE, MOST_PULLED } from '../../lib/protocols/dwn/extensions.ts';
import { LEAF_SIZE } from '../../lib/protocols/dwn/sdk/content-ids.ts';
import type { MessageRow } from '../../lib/protocols/dwn/store/storage.ts';
import { dataKey, messageKey } from '../../lib/protocols/dwn/store/terms.ts';
import { type Part, packParts } from '../../lib/protocols/dwn/wire/parts.ts';
import { jsonIn } from '../dwn/json-body.ts';
import { RpcError, type RpcRequest, type Transport } from '../dwn/json-rpc.ts';
import { authorizeTenant } from '../dwn/tenant-proof.ts';
import type { ServerContext } from '../module.ts';
import { readBlob, type StoredBlob } from '../store/blobs.ts';
import type { ServerDraft } from '../store/commit.ts';
import type { Sql } from '../store/schema.ts';
import { messagesAt } from '../store/storage.ts';

/** A reply ends once it has this many bytes. */
const REPLY_SIZE = 4_000_000;
const ROWS_AT_ONCE = 64;
const LARGEST_QUESTION = 65_536;

const Cid = v.pipe(v.string(), v.regex(/^[a-z0-9]{1,200}$/));
const Size = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const Pull = v.object({
  cids: v.pipe(v.array(Cid), v.nonEmpty(), v.maxLength(MOST_PULLED)),
  inline: v.optional(v.pipe(Size, v.maxValue(DOWNLOAD_PIECE)), 0),
});
const Download = v.object({ cid: Cid, offset: v.pipe(Size, v.multipleOf(LEAF_SIZE)) });

function requireHttp({ socket }: Transport): void {
  if (socket) throw new RpcError('invalidRequest', 'This method answers with data, and so needs HTTP.');
}

async function* rowsAt(db: Sql, keys: string[]): AsyncGenerator<MessageRow | undefined> {
  for (const some of inPartsOf(ROWS_AT_ONCE, keys)) yield* await messagesAt(db, some);
}

/** Only the current version of a record has data. */
async function blobOf(draft: ServerDraft, { tenant, indexes }: MessageRow): Promise<StoredBlob | undefined> {
  if (indexes.isLatestBaseState !== true || indexes.method !== 'Write') return undefined;
  return draft.largeData(dataKey(tenant, String(indexes.recordId), String(indexes.dataCid)));
}

async function pieceOf(db: Sql, { id, size }: StoredBlob, offset: number): Promise<Uint8Array> {
  const leaves: Uint8Array[] = [];
  const upToEnd = { id, size: Math.min(size, offset + DOWNLOAD_PIECE) };
  for await (const leaf of readBlob(db, upToEnd, offset / LEAF_SIZE)) leaves.push(leaf);
  return Buffer.concat(leaves);
}

async function partOf(draft: ServerDraft, db: Sql, row: MessageRow, inline: number): Promise<Part> {
  const message: unknown = JSON.parse(row.json);
  if (row.encodedData !== undefined)
    return { head: { message }, data: Buffer.from(row.encodedData, 'base64url') };
  const blob = await blobOf(draft, row);
  if (!blob) return { head: { message } };
  return blob.size <= inline
    ? { head: { message }, data: await pieceOf(db, blob, 0) }
    : { head: { message, withheld: true } };
}

export async function pull(context: ServerContext, request: RpcRequest, transport: Transport) {
  requireHttp(transport);
  const { tenant, status } = await authorizeTenant(context, request);
  if (status.code !== 200) return { reply: { status } };
  const asked = v.safeParse(Pull, await jsonIn(transport.body, LARGEST_QUESTION));
  if (!asked.success)
    throw new RpcError(
      'invalidParams',
      `The body must have 1 to ${MOST_PULLED} cids, and inline up to ${DOWNLOAD_PIECE}.`,
    );
  return context.store.read(tenant, async (draft, db) => {
    const parts: Part[] = [];
    let size = 0;
    const keys = asked.output.cids.map((cid) => messageKey(tenant, cid));
    for await (const row of rowsAt(db, keys)) {
      const part = row ? await partOf(draft, db, row, asked.output.inline) : { head: {} };
      parts.push(part);
      size += (row?.json.length ?? 0) + (part.data?.length ?? 0);
      if (size >= REPLY_SIZE) break;
    }
    return { reply: { status }, data: packParts(parts) };
  });
}

export async function download(context: ServerContext, request: RpcRequest, transport: Transport) {
  requireHttp(transport);
  const { tenant, status } = await authorizeTenant(context, request);
  if (status.code !== 200) return { reply: { status } };
  const asked = v.safeParse(Download, request.params);
  if (!asked.success)
    throw new RpcError(
      'invalidParams',
      `params must have a cid, and an offset that is a multiple of ${LEAF_SIZE}.`,
    );
  return context.store.read(tenant, async (draft, db) => {
    const row = await draft.message(messageKey(tenant, asked.output.cid));
    const blob = row && (await blobOf(draft, row));
    if (!blob) return { reply: { status: { code: 404, detail: 'Not Found' } } };
    return { reply: { status }, data: await pieceOf(db, blob, asked.output.offset) };
  });
}

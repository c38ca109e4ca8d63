// Data that arrives in pieces. Its blob is named after its message, so the sender finds it again after a break,
// through any of the server's processes. It belongs to no record until that message is pushed.
import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { DAY } from '../../lib/base/time.ts';
import { isWrite } from '../../lib/protocols/dwn/messages.ts';
import { cidOf, createDataHasher, LEAF_SIZE } from '../../lib/protocols/dwn/sdk/content-ids.ts';
import { sha256Hex } from '../access/gate.ts';
import { RpcError, type RpcRequest, type Transport } from '../dwn/json-rpc.ts';
import type { ServerContext } from '../module.ts';
import { discardBlob, type ReceivedBlob, readBlob } from '../store/blobs.ts';
import type { Sql } from '../store/schema.ts';
import { type Entry, entriesIn, inTurn } from './entries.ts';

/** From its last piece. */
const LIFETIME = DAY;
/** For each tenant, since no quota counts them yet. The one that has rested longest makes room. */
const MOST_UNFINISHED = 4;
const PREFIX = 'upload-';

const idOf = (tenant: string, message: RecordsWriteMessage): string =>
  PREFIX + sha256Hex(`${tenant} ${cidOf(message)}`);

const unfinished = (db: Sql) =>
  db.selectFrom('dwn_blobs').where('key', 'is', null).where('expires_at', '>', 0);

async function receivedOf(db: Sql, id: string): Promise<number | undefined> {
  return (await unfinished(db).select('size').where('id', '=', id).executeTakeFirst())?.size;
}

async function begin(db: Sql, tenant: string, id: string): Promise<void> {
  const others = await unfinished(db)
    .select('id')
    .where('tenant', '=', tenant)
    .where('id', 'like', `${PREFIX}%`)
    .orderBy('expires_at', 'desc')
    .execute();
  // Its own name too, in case a crash interrupted the removal of an earlier try.
  for (const old of [{ id }, ...others.slice(MOST_UNFINISHED - 1)]) await discardBlob(db, old.id);
  await db
    .insertInto('dwn_blobs')
    .values({ id, tenant, size: 0, expires_at: Date.now() + LIFETIME })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Does nothing unless the piece starts where the blob ends. */
function append(db: Sql, id: string, offset: number, piece: Uint8Array): Promise<void> {
  return db.transaction().execute(async (transaction) => {
    const { numUpdatedRows } = await transaction
      .updateTable('dwn_blobs')
      .set({ size: offset + piece.length, expires_at: Date.now() + LIFETIME })
      .where('id', '=', id)
      .where('size', '=', offset)
      .where('expires_at', '>', 0)
      .executeTakeFirstOrThrow();
    for (let at = 0; numUpdatedRows > 0n && at < piece.length; at += LEAF_SIZE) {
      const chunk = {
        blob_id: id,
        number: (offset + at) / LEAF_SIZE,
        bytes: piece.subarray(at, at + LEAF_SIZE),
      };
      await transaction.insertInto('dwn_chunks').values(chunk).execute();
    }
  });
}

function requireWholeLeaves(offset: unknown, length: number, total: number): asserts offset is number {
  const end = Number(offset) + length;
  const isAligned = Number.isSafeInteger(offset) && Number(offset) >= 0 && Number(offset) % LEAF_SIZE === 0;
  if (isAligned && (end === total || (end < total && end % LEAF_SIZE === 0))) return;
  throw new RpcError(
    'invalidParams',
    `A piece starts and ends at a multiple of ${LEAF_SIZE} bytes, or ends with the data.`,
  );
}

/** Takes a piece, if there is one, for a write that the engine would accept. Tells how much has arrived. */
export function upload(context: ServerContext, request: RpcRequest, transport: Transport) {
  const { changes, database } = context;
  return inTurn(transport, async () => {
    const { tenant, entries } = await entriesIn(context, request, transport, 1);
    const { message, seen, data } = entries[0] as Entry;
    if (!isWrite(message)) throw new RpcError('invalidParams', 'Only a RecordsWrite has data to upload.');
    changes.requireSize(message);
    const expected = await changes.rehearse({ ...(await changes.prepare(tenant, message)), seen });
    if (expected.code >= 300) return { reply: { status: expected } };
    const id = idOf(tenant, message);
    if ((await receivedOf(database.writer, id)) === undefined) await begin(database.writer, tenant, id);
    if (data?.length) {
      const offset = request.params?.offset;
      requireWholeLeaves(offset, data.length, message.descriptor.dataSize);
      await append(database.writer, id, offset, data);
    }
    return {
      reply: { status: { code: 200, detail: 'OK' }, received: (await receivedOf(database.writer, id)) ?? 0 },
    };
  });
}

/** With the hash of what is stored, which the engine compares with the message. */
export async function finishedUpload(
  { database }: ServerContext,
  tenant: string,
  message: RecordsWriteMessage,
): Promise<ReceivedBlob | undefined> {
  const blob = { id: idOf(tenant, message), size: message.descriptor.dataSize };
  if ((await receivedOf(database.writer, blob.id)) !== blob.size) return undefined;
  const hasher = createDataHasher();
  for await (const leaf of readBlob(database.reader, blob)) await hasher.addLeaf(leaf);
  return { ...blob, dataCid: await hasher.cid() };
}

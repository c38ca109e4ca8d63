// Large data, in chunks. It is written before its message takes a turn, and belongs to no record until that
// commits. So a slow upload holds no lock, and what a crash leaves behind expires.
import { randomUUID } from 'node:crypto';
import { MINUTE } from '../../lib/base/time.ts';
import { createDataHasher, LEAF_SIZE } from '../../lib/protocols/dwn/sdk/content-ids.ts';
import type { LargeData } from '../../lib/protocols/dwn/store/storage.ts';
import type { Sql } from './schema.ts';

export interface StoredBlob extends LargeData {
  id: string;
}

export interface ReceivedBlob extends StoredBlob {
  dataCid: string;
}

/** How long a blob lasts without a record: one that is arriving, or a replaced one that is being read. */
export const BLOB_GRACE = 15 * MINUTE;
const CHUNKS_PER_DELETE = 32;

/** Each chunk is valid until the next is asked for. */
export async function* inChunks(source: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const chunk = Buffer.allocUnsafe(LEAF_SIZE);
  let filled = 0;
  for await (const piece of source) {
    for (let offset = 0; offset < piece.length; ) {
      const part = piece.subarray(offset, offset + LEAF_SIZE - filled);
      chunk.set(part, filled);
      offset += part.length;
      filled = (filled + part.length) % LEAF_SIZE;
      if (filled === 0) yield chunk;
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

export async function writeBlob(
  db: Sql,
  tenant: string,
  source: AsyncIterable<Uint8Array>,
): Promise<ReceivedBlob> {
  const id = randomUUID();
  const hasher = createDataHasher();
  let [size, number, expires_at] = [0, 0, Date.now() + BLOB_GRACE];
  await db.insertInto('dwn_blobs').values({ id, tenant, size, expires_at }).execute();
  try {
    for await (const bytes of inChunks(source)) {
      if (expires_at - Date.now() < BLOB_GRACE - MINUTE) {
        expires_at = Date.now() + BLOB_GRACE;
        await db.updateTable('dwn_blobs').set({ expires_at }).where('id', '=', id).execute();
      }
      const insert = db.insertInto('dwn_chunks').values({ blob_id: id, number: number++, bytes });
      await Promise.all([hasher.addLeaf(bytes), insert.execute()]);
      size += bytes.length;
    }
  } catch (error) {
    // If this fails too, the blob expires.
    await Promise.allSettled([discardBlob(db, id)]);
    throw error;
  }
  return { id, size, dataCid: await hasher.cid() };
}

export async function* readBlob(
  db: Sql,
  { id, size }: StoredBlob,
  firstChunk = 0,
): AsyncGenerator<Uint8Array> {
  for (let number = firstChunk; number * LEAF_SIZE < size; number++) {
    const { bytes } = await db
      .selectFrom('dwn_chunks')
      .select('bytes')
      .where('blob_id', '=', id)
      .where('number', '=', number)
      .executeTakeFirstOrThrow(() => new Error('The data was removed while it was read.'));
    // libsql gives an ArrayBuffer.
    yield ArrayBuffer.isView(bytes) ? bytes : Buffer.from(bytes as ArrayBuffer);
  }
}

/** Removes a blob unless a record holds it, in steps so that no write waits long. */
export async function discardBlob(db: Sql, id: string): Promise<void> {
  // From here on no commit takes the blob.
  const { numUpdatedRows } = await db
    .updateTable('dwn_blobs')
    .set({ expires_at: 0 })
    .where('id', '=', id)
    .where('key', 'is', null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows === 0n) return;
  const some = db
    .selectFrom('dwn_chunks')
    .select('number')
    .where('blob_id', '=', id)
    .limit(CHUNKS_PER_DELETE);
  const removal = db.deleteFrom('dwn_chunks').where('blob_id', '=', id).where('number', 'in', some);
  while ((await removal.executeTakeFirstOrThrow()).numDeletedRows > 0n) await new Promise(setImmediate);
  await db.deleteFrom('dwn_blobs').where('id', '=', id).execute();
}

export async function discardExpiredBlobs(db: Sql, now = Date.now()): Promise<void> {
  const expired = await db.selectFrom('dwn_blobs').select('id').where('expires_at', '<', now).execute();
  for (const { id } of expired) await discardBlob(db, id);
}

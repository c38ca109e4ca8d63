// Copies one tenant in batches. Each batch commits together with the count of what is copied, so an import
// that was stopped goes on where it was.
import { createHash } from 'node:crypto';
import {
  type GenericMessage,
  type KeyValues,
  Message,
  type ProtocolsConfigureMessage,
  RecordsDelete,
  type RecordsDeleteMessage,
  RecordsWrite,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { hasLargeData } from '../../lib/protocols/dwn/messages.ts';
import { createDataHasher } from '../../lib/protocols/dwn/sdk/content-ids.ts';
import { eventLogOn } from '../../lib/protocols/dwn/store/event-log.ts';
import { messageStoreOn } from '../../lib/protocols/dwn/store/message-store.ts';
import { dataKey } from '../../lib/protocols/dwn/store/terms.ts';
import type { ServerContext } from '../module.ts';
import { inChunks, type StoredBlob, writeBlob } from '../store/blobs.ts';
import { inParts } from '../store/database.ts';
import { type Finding, type Kept, planTenant, type Version, versionOf } from './mend.ts';
import { MissingData, type OldRow, type ReleasedStore } from './released-store.ts';
import { withImportTables } from './tables.ts';

const BATCH_MESSAGES = 50;
/** Data expires unless its message follows soon. */
const BATCH_BYTES = 32 * 2 ** 20;

interface Copy extends Pick<ServerContext, 'database' | 'store' | 'signal'> {
  source: ReleasedStore;
  tenant: string;
  onProgress(copied: number, total: number): void;
}

async function hasLargeDataWhole(
  { source, tenant, signal }: Copy,
  { subject, dataCid = '' }: Version,
): Promise<boolean> {
  const hasher = createDataHasher();
  try {
    for await (const leaf of inChunks(source.data(tenant, subject, dataCid))) {
      signal.throwIfAborted();
      await hasher.addLeaf(leaf);
    }
  } catch (error) {
    if (error instanceof MissingData) return false;
    throw error;
  }
  return (await hasher.cid()) === dataCid;
}

async function readTenant({ source, tenant, signal }: Copy) {
  const versions: Version[] = [];
  const unreadable: Finding[] = [];
  const fingerprint = createHash('sha256');
  for await (const row of source.rows(tenant)) {
    signal.throwIfAborted();
    fingerprint.update(`${row.key} ${row.wasCurrent}\n`);
    const version = await versionOf(row).catch(() => undefined);
    if (version) versions.push(version);
    else
      unreadable.push({
        subject: row.key,
        outcome: 'left out',
        problem: 'The stored message cannot be read.',
      });
  }
  return { versions, unreadable, fingerprint: fingerprint.digest('hex') };
}

/** As the engine's handlers make them. */
async function indexesOf(
  { version, isCurrent }: Kept,
  message: GenericMessage,
  first?: GenericMessage,
): Promise<KeyValues> {
  if (version.kind === 'protocol') {
    const { definition, ...descriptor } = (message as ProtocolsConfigureMessage).descriptor;
    const { protocol, published } = definition;
    return { ...descriptor, author: Message.getAuthor(message) as string, protocol, published };
  }
  if (!first) return (await RecordsWrite.parse(message as RecordsWriteMessage)).constructIndexes(isCurrent);
  return (await RecordsDelete.parse(message as RecordsDeleteMessage)).constructIndexes(
    first as RecordsWriteMessage,
  );
}

function batchFrom(plan: Kept[], start: number): Kept[] {
  let bytes = 0;
  return plan.slice(start, start + BATCH_MESSAGES).filter(({ version, isCurrent }) => {
    const fits = bytes < BATCH_BYTES;
    if (isCurrent) bytes += version.dataSize ?? 0;
    return fits;
  });
}

async function copyBatch(
  { source, tenant, database, store }: Copy,
  batch: Kept[],
  start: number,
): Promise<void> {
  const keys = batch.flatMap(({ version, first }) => (first ? [version.key, first.key] : version.key));
  const rows = new Map((await source.rowsByKey(tenant, keys)).map((row) => [row.key, row]));
  const copies: { cid: string; message: GenericMessage; indexes: KeyValues }[] = [];
  const blobs = new Map<string, StoredBlob>();
  for (const kept of batch) {
    const { key, cid, subject, dataCid = '' } = kept.version;
    const { message, encodedData } = rows.get(key) as Required<OldRow>;
    const indexes = await indexesOf(kept, message, kept.first && rows.get(kept.first.key)?.message);
    const isInline = kept.isCurrent && !hasLargeData(message);
    copies.push({ cid, indexes, message: { ...message, ...(isInline && { encodedData }) } });
    if (!kept.isCurrent || isInline) continue;
    const blob = await writeBlob(database.writer, tenant, source.data(tenant, subject, dataCid));
    if (blob.dataCid !== dataCid) throw new Error(`The data of ${subject} changed while it was copied.`);
    blobs.set(dataKey(tenant, subject, dataCid), blob);
  }

  await store.change(tenant, async ({ draft, transaction }) => {
    await withImportTables(transaction)
      .updateTable('dwn_imported_tenants')
      .set({ copied: start + batch.length })
      .where('did', '=', tenant)
      .where('copied', '=', start)
      .returning('did')
      .executeTakeFirstOrThrow(() => new Error('Another process is importing the same store.'));
    for (const { cid, message, indexes } of copies) {
      await messageStoreOn(draft).put(tenant, message, indexes);
      await eventLogOn(draft).append(tenant, cid, indexes);
    }
    for (const [key, blob] of blobs) draft.data.set(key, blob);
  });
}

/** Nothing is served until the import has ended, so all that the tenant has is a copy. */
async function discardCopy({ database, store, tenant }: Copy): Promise<void> {
  const events = await database.reader
    .selectFrom('dwn_events')
    .select('key')
    .where('tenant', '=', tenant)
    .execute();
  const blobs = await database.reader
    .selectFrom('dwn_blobs')
    .select('key')
    .where('tenant', '=', tenant)
    .execute();
  for (const part of inParts([...events, ...blobs])) {
    await store.change(tenant, async ({ draft }) => {
      for (const staged of [draft.messages, draft.events, draft.data]) {
        for (const { key } of part) if (key) staged.set(key, null);
      }
    });
  }
}

export async function copyTenant(copy: Copy): Promise<void> {
  const { source, tenant, signal } = copy;
  const db = withImportTables(copy.database.writer);
  const { versions, unreadable, fingerprint } = await readTenant(copy);
  const before = await db
    .selectFrom('dwn_imported_tenants')
    .selectAll()
    .where('did', '=', tenant)
    .executeTakeFirst();
  // It differs if the old server ran again after an import that was stopped.
  const resumed = before?.fingerprint === fingerprint ? before : undefined;
  if (resumed && resumed.copied === resumed.total) return;

  const hasData = async (version: Version): Promise<boolean> =>
    version.hasInlineData || hasLargeDataWhole(copy, version);
  const { kept, findings } = await planTenant(versions, await source.log(tenant), hasData);
  if (!resumed) {
    if (before) {
      await db
        .updateTable('dwn_imported_tenants')
        .set({ fingerprint: '' })
        .where('did', '=', tenant)
        .execute();
      await discardCopy(copy);
    }
    const row = {
      fingerprint,
      copied: 0,
      total: kept.length,
      findings: JSON.stringify([...unreadable, ...findings]),
    };
    await db
      .insertInto('dwn_imported_tenants')
      .values({ did: tenant, ...row })
      .onConflict((conflict) => conflict.column('did').doUpdateSet(row))
      .execute();
  }
  for (let copied = resumed?.copied ?? 0; copied < kept.length; ) {
    signal.throwIfAborted();
    const batch = batchFrom(kept, copied);
    await copyBatch(copy, batch, copied);
    copied += batch.length;
    copy.onProgress(copied, kept.length);
  }
}

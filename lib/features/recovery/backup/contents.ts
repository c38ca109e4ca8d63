// What a backup holds: the tables and settings that their features declare to be in it.
import { concatBytes } from '@noble/hashes/utils.js';
import { Dexie, type Table } from 'dexie';
import * as v from 'valibot';
import type { SealedBlob } from '../../../base/crypto/sealed-blob.ts';
import type { ScratchFile } from '../../../base/scratch-files.ts';
import type { Database } from '../../../runtime/database/open.ts';
import { migrateRow, versionOf } from '../../../runtime/database/schema.ts';
import { sealBlobsIn } from '../../../runtime/database/sealing/encoding.ts';
import { leaveRowsSealed } from '../../../runtime/database/sealing/layer.ts';
import { declarationOf, type SettingRow } from '../../../runtime/database/settings.ts';
import { damagedFile, newerFile } from './envelope.ts';
import { decodeValues, encodeValue } from './values.ts';

const ROWS_PER_BATCH = 200;

const manifestSchema = v.object({ databaseVersion: v.number() });
const rowSchema = v.tuple([v.string(), v.custom<object>((row) => typeof row === 'object' && row !== null)]);

export interface Batch {
  table: string;
  rows: object[];
  /** How many bytes of the contents have been read. */
  end: number;
}

export const backedUpTables = (db: Database): Table[] =>
  db.tables.filter((table) => table === db.settings || db.schema.tables[table.name]?.inBackup);

const isInBackup = (db: Database, table: string, row: object): boolean =>
  table !== db.settings.name || declarationOf(db.schema.settings, row as SettingRow)?.inBackup === true;

async function eachBatch(table: Table, take: (rows: object[]) => Promise<void>): Promise<void> {
  const keyPath = table.schema.primKey.keyPath as string;
  let rows: object[] = await table.limit(ROWS_PER_BATCH).toArray();
  for (let last = rows.at(-1); last; last = rows.at(-1)) {
    await take(rows);
    rows = await table.where(':id').above(Dexie.getByKeyPath(last, keyPath)).limit(ROWS_PER_BATCH).toArray();
  }
}

/**
 * The database at one moment, with none of it in memory. The rows go into `spool`. Their Blobs stay in the
 * browser's files, which outlive a later change of the row, so other writes wait only for the rows.
 */
export async function readContents(db: Database, spool: ScratchFile): Promise<Blob> {
  const tables = backedUpTables(db);
  const blobs: { at: number; blob: Blob }[] = [];
  let spooled = 0;

  function append(values: unknown[]): Promise<void> {
    const bytes: Uint8Array[] = [];
    for (const part of values.flatMap(encodeValue)) {
      if (part instanceof Blob) blobs.push({ at: spooled, blob: part });
      else {
        bytes.push(part);
        spooled += part.length;
      }
    }
    return spool.append(concatBytes(...bytes));
  }

  await append([{ databaseVersion: versionOf(db.schema) }]);
  await db.transaction('r', tables, async () => {
    // The spool may outlast a lock or the browser, so it must show no more than the database does.
    leaveRowsSealed();
    for (const table of tables) {
      await eachBatch(table, (rows) => {
        const kept = rows.filter((row) => isInBackup(db, table.name, row));
        return Dexie.waitFor(append(kept.map((row) => [table.name, row])));
      });
    }
  });
  const rows = await spool.finish();
  const parts = blobs.flatMap(({ at, blob }, index) => [rows.slice(blobs[index - 1]?.at ?? 0, at), blob]);
  return new Blob([...parts, rows.slice(blobs.at(-1)?.at ?? 0)]);
}

/** Rows of an older file go through the migrations that the database went through. */
export async function* parseContents(db: Database, contents: Blob): AsyncGenerator<Batch> {
  const values = decodeValues(contents);
  const { value: first } = await values.next();
  const manifest: unknown = first?.value;
  if (!v.is(manifestSchema, manifest)) throw damagedFile();
  if (manifest.databaseVersion > versionOf(db.schema)) throw newerFile();
  const migrations = db.schema.migrations.filter(({ version }) => version > manifest.databaseVersion);
  const tables = new Set(backedUpTables(db).map(({ name }) => name));
  let batch: Batch | undefined;
  for await (const { value, end } of values) {
    if (!v.is(rowSchema, value)) throw damagedFile();
    const [table, stored] = value;
    const row = migrateRow(migrations, table, stored);
    if (!row) continue;
    if (!tables.has(table)) throw newerFile();
    if (!isInBackup(db, table, row)) continue;
    if (batch?.table !== table || batch.rows.length === ROWS_PER_BATCH) {
      if (batch) yield batch;
      batch = { table, rows: [], end };
    }
    batch.rows.push(row);
    batch.end = end;
  }
  if (batch) yield batch;
}

/** Call it inside a transaction, which makes it all or nothing. */
export async function writeContents(
  db: Database,
  contents: Blob,
  onProgress: (done: number, total: number) => void,
  seal?: (blob: Blob) => Promise<SealedBlob>,
): Promise<void> {
  for (const table of backedUpTables(db)) await table.clear();
  const batches = parseContents(db, contents);
  async function read(): Promise<Batch | undefined> {
    const { done, value } = await batches.next();
    if (done) return undefined;
    return db.rowCiphers.has(value.table) ? { ...value, rows: await sealBlobsIn(value.rows, seal) } : value;
  }
  // A transaction ends once it has nothing to do, unless it is told to wait for the file.
  const next = () => Dexie.waitFor(Dexie.ignoreTransaction(read), Infinity);
  for (let batch = await next(); batch; batch = await next()) {
    await db.table(batch.table).bulkPut(batch.rows);
    onProgress(batch.end, contents.size);
  }
}

import { sql } from 'kysely';
import type { Draft } from '../../lib/protocols/dwn/store/draft.ts';
import type { MessageRow } from '../../lib/protocols/dwn/store/storage.ts';
import { termsOf } from '../../lib/protocols/dwn/store/terms.ts';
import { BLOB_GRACE, type StoredBlob } from './blobs.ts';
import { type Database, inParts, jsonRows } from './database.ts';
import { bytesOfRow, messageRowOf, type StoredRow, storedTerm } from './rows.ts';
import type { Sql } from './schema.ts';

export type ServerDraft = Draft<StoredBlob>;

const termRows = ({ tenant, cid, indexes }: MessageRow, id: number): [string, number][] =>
  termsOf(tenant, cid, indexes).map((term) => [storedTerm(term), id]);

/** Gives the rows that were there. */
export async function removeMessages(database: Database, db: Sql, keys: string[]): Promise<MessageRow[]> {
  const removed: MessageRow[] = [];
  for (const part of inParts(keys)) {
    const { rows } = await sql<StoredRow & { id: number }>`delete from dwn_messages
      where key in (${sql.join(part)}) returning *`.execute(db);
    if (rows.length === 0) continue;
    const terms = rows.flatMap((stored) => {
      const row = messageRowOf(stored);
      removed.push(row);
      return termRows(row, stored.id);
    });
    for (const some of inParts(terms)) {
      // The list of terms keeps PostgreSQL on its index, whatever it believes of the table's size.
      await sql`delete from dwn_terms where term in (${sql.join(some.map(([term]) => term))})
        and message_id in (select cast(value->>1 as bigint) from ${jsonRows(database, some)})`.execute(db);
    }
  }
  return removed;
}

async function insertMessages(database: Database, db: Sql, messages: MessageRow[]): Promise<void> {
  for (const part of inParts(messages)) {
    const values = part.map(
      ({ key, tenant, cid, json, encodedData, indexes }) =>
        sql`(${key}, ${tenant}, ${cid}, ${json}, ${encodedData ?? null}, ${JSON.stringify(indexes)})`,
    );
    const { rows } = await sql<{ id: number; key: string }>`insert into dwn_messages
      (key, tenant, cid, json, encoded_data, indexes) values ${sql.join(values)} returning id, key`.execute(
      db,
    );
    const ids = new Map(rows.map(({ id, key }) => [key, id]));
    const terms = part.flatMap((row) => termRows(row, ids.get(row.key) as number));
    await sql`insert into dwn_terms (term, message_id)
      select value->>0, cast(value->>1 as bigint) from ${jsonRows(database, terms)}`.execute(db);
  }
}

async function storeEvents(db: Sql, drafts: ServerDraft[]): Promise<void> {
  for (const keys of inParts(drafts.flatMap(({ events }) => events.deletedKeys))) {
    await sql`delete from dwn_events where key in (${sql.join(keys)})`.execute(db);
  }
  const values = drafts
    .flatMap(({ events }) => [...events.changes])
    .flatMap(([key, event]) =>
      event
        ? sql`(${key}, ${event.tenant}, ${event.position}, ${event.cid}, ${JSON.stringify(event.indexes)})`
        : [],
    );
  for (const part of inParts(values)) {
    await sql`insert into dwn_events (key, tenant, position, cid, indexes) values ${sql.join(part)}
      on conflict (key) do update set position = excluded.position, indexes = excluded.indexes`.execute(db);
  }
}

async function linkBlobs(db: Sql, { data }: ServerDraft): Promise<void> {
  for (const keys of inParts([...data.changes.keys()])) {
    const released = { key: null, expires_at: Date.now() + BLOB_GRACE };
    await db.updateTable('dwn_blobs').set(released).where('key', 'in', keys).execute();
  }
  for (const [key, blob] of data.changes) {
    if (!blob) continue;
    const { numUpdatedRows } = await db
      .updateTable('dwn_blobs')
      .set({ key, size: blob.size, expires_at: null })
      .where('id', '=', blob.id)
      .where('expires_at', '>', 0)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) throw new Error('The data expired before its message was stored.');
  }
}

const totalBytes = (rows: MessageRow[]): number => rows.reduce((sum, row) => sum + bytesOfRow(row), 0);

async function storeUsage(db: Sql, drafts: [string, ServerDraft][], removed: MessageRow[]): Promise<void> {
  const values = drafts.map(([tenant, { messages, events }]) => {
    const [added, gone] = [messages.stored, removed.filter((row) => row.tenant === tenant)];
    const position = events.stored.reduce((last, event) => Math.max(last, event.position), 0);
    return sql`(${tenant}, ${position}, ${added.length - gone.length},
      ${totalBytes(added) - totalBytes(gone)}, ${Date.now()})`;
  });
  for (const part of inParts(values)) {
    await sql`insert into dwn_tenants as t (did, position, messages, bytes, changed_at) values ${sql.join(part)}
      on conflict (did) do update set messages = t.messages + excluded.messages,
        bytes = t.bytes + excluded.bytes, changed_at = excluded.changed_at,
        position = case when excluded.position > t.position then excluded.position else t.position end`.execute(
      db,
    );
  }
}

const hasChanges = ({ messages, events, data }: ServerDraft): boolean =>
  messages.changes.size + events.changes.size + data.changes.size > 0;

/** Writes each tenant's draft, and its new usage, in the caller's transaction. They share their statements. */
export async function storeDrafts(
  database: Database,
  db: Sql,
  byTenant: Map<string, ServerDraft>,
): Promise<void> {
  const changed = [...byTenant].filter(([, draft]) => hasChanges(draft));
  const drafts = changed.map(([, draft]) => draft);
  const replaced = drafts.flatMap((draft) =>
    [...draft.messages.changes.keys()].filter((key) => !draft.isNew(key)),
  );
  const removed = await removeMessages(database, db, replaced);
  await insertMessages(
    database,
    db,
    drafts.flatMap(({ messages }) => messages.stored),
  );
  await storeEvents(db, drafts);
  for (const draft of drafts) await linkBlobs(db, draft);
  await storeUsage(db, changed, removed);
}

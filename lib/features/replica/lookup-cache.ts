// Nothing but the writer changes the replica, so it can answer the lookups of most writes from memory.

import { RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../base/bounded-map.ts';
import { type Change, termsNeededBy } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { MessageRow } from '../../protocols/dwn/store/storage.ts';
import { HIGHEST, prefixOf, recordTerm } from '../../protocols/dwn/store/terms.ts';
import { areMany } from '../../runtime/database/many-keys.ts';
import type { ReplicaDatabase } from './tables.ts';

export interface LookupCache {
  /** Gives the draft the rows that the engine is sure to ask for. */
  preload(draft: Draft, changes: Change[]): Promise<void>;
  /** Takes note of a draft that is about to be committed. */
  note(draft: Draft): void;
}

const REMEMBERED_PROTOCOLS = 100;
const RECORD_SECTIONS = ['current', 'past'];

const creationOf = ({ indexes }: MessageRow): string => String(indexes.dateCreated ?? HIGHEST);

async function readNewestCreation({ dwnMessages }: ReplicaDatabase, tenant: string): Promise<string> {
  const lastUnder = (prefix: string): Promise<MessageRow[]> =>
    dwnMessages.where('terms').between(prefix, `${prefix}${HIGHEST}`).reverse().limit(1).toArray();
  const rows = await Promise.all(RECORD_SECTIONS.map((section) => lastUnder(prefixOf(tenant, section))));
  return rows.flat().map(creationOf).sort().at(-1) ?? '';
}

/** Whether any stored record was created between the first and the last of these dates. */
async function holdsAnyAmid(
  { dwnMessages }: ReplicaDatabase,
  tenant: string,
  dates: string[],
): Promise<boolean> {
  const [from, to] = [
    dates.toSorted()[0],
    dates
      .map((date) => date + HIGHEST)
      .sort()
      .at(-1),
  ];
  const firstUnder = (prefix: string): Promise<number[]> =>
    dwnMessages
      .where('terms')
      .between(prefix + from, prefix + to)
      .limit(1)
      .primaryKeys();
  const ids = await Promise.all(RECORD_SECTIONS.map((section) => firstUnder(prefixOf(tenant, section))));
  return ids.flat().length > 0;
}

/** A write too malformed to tell is looked up like any other, and the engine then says what is wrong with it. */
async function firstWritesOf(tenant: string, changes: Change[]): Promise<RecordsWriteMessage[]> {
  const writes = changes
    .flatMap((change) => (change.tenant === tenant ? (change.message as RecordsWriteMessage) : []))
    .filter(({ descriptor }) => descriptor?.method === 'Write' && typeof descriptor.dateCreated === 'string');
  const areFirst = await Promise.all(
    writes.map((write) => RecordsWrite.isInitialWrite(write).catch(() => false)),
  );
  return writes.filter((_, at) => areFirst[at]);
}

export function createLookupCache(db: ReplicaDatabase): LookupCache {
  const definitions = new BoundedMap<string, MessageRow[]>(REMEMBERED_PROTOCOLS);
  /** By tenant: no stored record was created later. */
  const newestCreations = new Map<string, string>();

  /** A record's id is a hash over its date of creation, so one whose date no stored record has is not stored. */
  async function surelyNew(tenant: string, changes: Change[]): Promise<RecordsWriteMessage[]> {
    const writes = await firstWritesOf(tenant, changes);
    if (writes.length === 0) return [];
    const newest = newestCreations.get(tenant) ?? (await readNewestCreation(db, tenant));
    newestCreations.set(tenant, newest);
    // A first sync brings the newest records first, and then the others in runs that lie before those.
    const older = writes.map(({ descriptor }) => descriptor.dateCreated).filter((date) => date <= newest);
    if (areMany(older) && !(await holdsAnyAmid(db, tenant, older))) return writes;
    return writes.filter(({ descriptor }) => descriptor.dateCreated > newest);
  }

  function clear(): void {
    definitions.clear();
    newestCreations.clear();
  }
  // The browser closes the database when the user wipes it.
  db.on('close', clear);

  return {
    async preload(draft, changes) {
      const configures = changes.some(({ message }) => message.descriptor?.method === 'Configure');
      if (configures) definitions.clear();
      for (const tenant of new Set(changes.map((change) => change.tenant))) {
        for (const { recordId } of await surelyNew(tenant, changes))
          draft.rowsByTerm.set(recordTerm(tenant, recordId), []);
      }
      const terms = [...new Set(changes.flatMap(termsNeededBy))];
      for (const term of terms) {
        const rows = definitions.get(term);
        if (rows) draft.rowsByTerm.set(term, rows);
      }
      await draft.preload(terms);
      for (const term of configures ? [] : terms) {
        const rows = draft.rowsByTerm.get(term) ?? [];
        if (rows[0]?.indexes.interface === 'Protocols') definitions.set(term, rows);
      }
    },

    note(draft) {
      for (const row of draft.messages.stored) {
        const newest = newestCreations.get(row.tenant);
        if (newest !== undefined && row.indexes.method === 'Write' && creationOf(row) > newest)
          newestCreations.set(row.tenant, creationOf(row));
      }
    },
  };
}

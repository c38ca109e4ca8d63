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

/** A span of time in which no stored record was created. */
interface Gap {
  after: string;
  before: string;
}

const liesIn = ({ after, before }: Gap, date: string): boolean => date > after && date + HIGHEST < before;

async function readLastGap({ dwnMessages }: ReplicaDatabase, tenant: string): Promise<Gap> {
  const lastUnder = (prefix: string): Promise<MessageRow[]> =>
    dwnMessages.where('terms').between(prefix, `${prefix}${HIGHEST}`).reverse().limit(1).toArray();
  const rows = await Promise.all(RECORD_SECTIONS.map((section) => lastUnder(prefixOf(tenant, section))));
  return { after: rows.flat().map(creationOf).sort().at(-1) ?? '', before: HIGHEST };
}

/** From just before this date up to the next stored record. */
async function readGapAt({ dwnMessages }: ReplicaDatabase, tenant: string, date: string): Promise<Gap> {
  const after = date.slice(0, -1);
  async function nextUnder(prefix: string): Promise<string> {
    const term = await dwnMessages
      .where('terms')
      .between(prefix + after, prefix + HIGHEST)
      .firstKey();
    return typeof term === 'string' ? term.slice(prefix.length) : HIGHEST;
  }
  const ends = await Promise.all(RECORD_SECTIONS.map((section) => nextUnder(prefixOf(tenant, section))));
  return { after, before: ends.sort()[0] as string };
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
  /** By tenant: the gap after its newest record, and the one that a run of older records last fell into. */
  const gapsByTenant = new Map<string, { last: Gap; earlier?: Gap }>();

  /** A record's id is a hash over its date of creation, so one whose date no stored record has is not stored. */
  async function surelyNew(tenant: string, changes: Change[]): Promise<RecordsWriteMessage[]> {
    const writes = await firstWritesOf(tenant, changes);
    if (writes.length === 0) return [];
    const gaps = gapsByTenant.get(tenant) ?? { last: await readLastGap(db, tenant) };
    gapsByTenant.set(tenant, gaps);
    const isInGap = (date: string): boolean => Object.values(gaps).some((gap) => liesIn(gap, date));
    // A first sync brings the newest records first, and then the others in runs that lie before those.
    const others = writes.map(({ descriptor }) => descriptor.dateCreated).filter((date) => !isInGap(date));
    if (areMany(others)) gaps.earlier = await readGapAt(db, tenant, others.sort()[0] as string);
    return writes.filter(({ descriptor }) => isInGap(descriptor.dateCreated));
  }

  function clear(): void {
    definitions.clear();
    gapsByTenant.clear();
  }
  // The browser closes the database when the user wipes it.
  db.on('close', clear);

  return {
    async preload(draft, changes) {
      const configures = changes.some(({ message }) => message.descriptor?.method === 'Configure');
      if (configures) definitions.clear();
      for (const tenant of new Set(changes.map((change) => change.tenant))) {
        for (const { recordId } of await surelyNew(tenant, changes))
          draft.know(recordTerm(tenant, recordId), []);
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
        if (row.indexes.method !== 'Write') continue;
        for (const gap of Object.values(gapsByTenant.get(row.tenant) ?? {}))
          if (liesIn(gap, creationOf(row))) gap.after = creationOf(row);
      }
    },
  };
}

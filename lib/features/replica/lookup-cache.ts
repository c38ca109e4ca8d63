// Nothing but the writer changes the replica, so it can answer the lookups of most writes from memory.

import { RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../base/bounded-map.ts';
import { type Change, termsNeededBy } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { MessageRow } from '../../protocols/dwn/store/storage.ts';
import { HIGHEST, prefixOf, recordTerm } from '../../protocols/dwn/store/terms.ts';
import type { ReplicaDatabase } from './tables.ts';

export interface LookupCache {
  /** Gives the draft the rows that the engine is sure to ask for. */
  preload(draft: Draft, changes: Change[]): Promise<void>;
  /** Takes note of a draft that is about to be committed. */
  note(draft: Draft): void;
}

const REMEMBERED_PROTOCOLS = 100;

const creationOf = ({ indexes }: MessageRow): string => String(indexes.dateCreated ?? HIGHEST);

async function readNewestCreation({ dwnMessages }: ReplicaDatabase, tenant: string): Promise<string> {
  const lastUnder = (prefix: string): Promise<MessageRow[]> =>
    dwnMessages.where('terms').between(prefix, `${prefix}${HIGHEST}`).reverse().limit(1).toArray();
  const rows = await Promise.all(['current', 'past'].map((section) => lastUnder(prefixOf(tenant, section))));
  return rows.flat().map(creationOf).sort().at(-1) ?? '';
}

/** A write too malformed to tell is looked up like any other, and the engine then says what is wrong with it. */
const isFirstWrite = (write: RecordsWriteMessage): Promise<boolean> =>
  RecordsWrite.isInitialWrite(write).catch(() => false);

export function createLookupCache(db: ReplicaDatabase): LookupCache {
  const definitions = new BoundedMap<string, MessageRow[]>(REMEMBERED_PROTOCOLS);
  /** By tenant: no stored record was created later. */
  const newestCreations = new Map<string, string>();

  /** A record's id is a hash over its date of creation, so one created after all stored ones is not stored. */
  async function isSurelyNew({ tenant, message }: Change): Promise<boolean> {
    const write = message as RecordsWriteMessage;
    if (write.descriptor?.method !== 'Write' || typeof write.descriptor.dateCreated !== 'string')
      return false;
    const newest = newestCreations.get(tenant) ?? (await readNewestCreation(db, tenant));
    newestCreations.set(tenant, newest);
    return write.descriptor.dateCreated > newest && isFirstWrite(write);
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
      for (const change of changes) {
        const { recordId } = change.message as RecordsWriteMessage;
        if (await isSurelyNew(change)) draft.rowsByTerm.set(recordTerm(change.tenant, recordId), []);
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

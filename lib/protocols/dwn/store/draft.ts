import type { ManagedResumableTask } from '@tbd54566975/dwn-sdk-js';
import type { Dexie, Table } from 'dexie';
import type { DataRow, EventRow, MessageRow, ReplicaTables } from '../../../features/replica/tables.ts';
import { type Condition, matches } from './match.ts';
import { planScans } from './scans.ts';
import { type Page, search, sortKeyOf } from './search.ts';
import { Staged } from './staged.ts';
import { protocolTerm, recordTerm } from './terms.ts';

export type ReplicaDatabase = Dexie & ReplicaTables;

export type NextPosition = (tenant: string) => Promise<number>;

export const EVERYTHING: Page = { property: 'messageTimestamp', descending: false, limit: Infinity };

/** The one term that all matches share, where the condition names a record or a protocol definition. */
function sharedTerm(tenant: string, condition: Condition): string | undefined {
  // The engine asks for an entry id only to find a first write, whose entry id is its record's id.
  const recordId = condition.recordId ?? condition.entryId;
  if (typeof recordId === 'string') return recordTerm(tenant, recordId);
  const { protocol } = condition;
  return condition.interface === 'Protocols' && typeof protocol === 'string'
    ? protocolTerm(tenant, protocol)
    : undefined;
}

/**
 * The replica as it would be after some changes. The engine makes several calls for one message and
 * awaits other things between them, which no IndexedDB transaction survives. So it works on a draft.
 */
export class Draft {
  readonly db: ReplicaDatabase;
  readonly nextPosition: NextPosition;
  readonly messages = new Staged<MessageRow>();
  readonly events = new Staged<EventRow>();
  readonly data = new Staged<DataRow>();
  readonly tasks = new Staged<ManagedResumableTask>();
  /** The rows on disk that were read, by key. */
  readonly seen = new Map<string, MessageRow>();
  /** All rows on disk under a term, by term. */
  readonly lookups = new Map<string, MessageRow[]>();
  #readFailure?: unknown;

  /** A draft that is never committed needs no positions for its events. */
  constructor(db: ReplicaDatabase, nextPosition: NextPosition = async () => 0) {
    this.nextPosition = nextPosition;
    this.db = db;
  }

  keep(): void {
    for (const staged of [this.messages, this.events, this.data, this.tasks]) staged.keep();
  }

  undo(): void {
    for (const staged of [this.messages, this.events, this.data, this.tasks]) staged.undo();
  }

  /** The engine turns a failed read into a refusal, and a message must not be refused for a fault of the disk. */
  throwIfUnreadable(): void {
    if (this.#readFailure) throw this.#readFailure;
  }

  /** Reads records and protocol definitions side by side, which the engine would ask for one by one. */
  async preload(terms: string[]): Promise<void> {
    const missing = [...new Set(terms)].filter((term) => !this.lookups.has(term));
    if (missing.length === 0) return;
    const { dwnMessages } = this.db;
    const found = await this.#read(dwnMessages, () =>
      Promise.all(missing.map((term) => dwnMessages.where('terms').equals(term).toArray())),
    );
    for (const [index, term] of missing.entries()) this.lookups.set(term, this.#see(found[index] ?? []));
  }

  async message(key: string): Promise<MessageRow | undefined> {
    if (this.messages.changes.has(key)) return this.messages.changes.get(key) ?? undefined;
    const row = this.seen.get(key) ?? (await this.#read(this.db.dwnMessages, (table) => table.get({ key })));
    if (row) this.seen.set(key, row);
    return row;
  }

  /** With `kept`, the data as it was before the changes that can still be undone. */
  async content(key: string, moment: 'now' | 'kept' = 'now'): Promise<Blob | undefined> {
    const staged = moment === 'now' ? this.data.changes.get(key) : this.data.kept(key);
    return (staged === undefined ? await this.#read(this.db.dwnData, (table) => table.get(key)) : staged)
      ?.content;
  }

  /** The rows that match any of the conditions, in the page's order. */
  async find(tenant: string, conditions: Condition[], page: Page = EVERYTHING): Promise<MessageRow[]> {
    const keyOf = (row: MessageRow): string => sortKeyOf(row, page.property);
    const follows = (key: string, other: string): boolean => (page.descending ? key < other : key > other);
    const fits = (row: MessageRow, condition: Condition): boolean =>
      row.tenant === tenant &&
      matches(row.indexes, condition) &&
      row.indexes[page.property] !== undefined &&
      (page.after === undefined || follows(keyOf(row), page.after));

    const found = new Map<string, MessageRow>();
    for (const row of await this.#findOnDisk(tenant, conditions, page, fits)) found.set(row.key, row);
    for (const row of this.messages.changes.values()) {
      if (row && conditions.some((condition) => fits(row, condition))) found.set(row.key, row);
    }
    return [...found.values()].sort((a, b) => (follows(keyOf(a), keyOf(b)) ? 1 : -1)).slice(0, page.limit);
  }

  async #findOnDisk(
    tenant: string,
    conditions: Condition[],
    page: Page,
    fits: (row: MessageRow, condition: Condition) => boolean,
  ): Promise<MessageRow[]> {
    const { dwnMessages } = this.db;
    const accepts = (condition: Condition) => (row: MessageRow) =>
      !this.messages.changes.has(row.key) && fits(row, condition);
    const terms = conditions.map((condition) => sharedTerm(tenant, condition));
    if (terms.every((term) => term !== undefined)) {
      await this.preload(terms);
      return conditions.flatMap(
        (condition, at) => this.lookups.get(terms[at] ?? '')?.filter(accepts(condition)) ?? [],
      );
    }
    const searches = conditions.flatMap((condition) =>
      planScans(tenant, condition, page.property).map(
        (scans) => () => search(dwnMessages, scans, page, accepts(condition)),
      ),
    );
    const found = await this.#read(dwnMessages, () => Promise.all(searches.map((run) => run())));
    return this.#see(found.flat());
  }

  #read<Source extends Table, Result>(
    table: Source,
    work: (table: Source) => Promise<Result>,
  ): Promise<Result> {
    return this.db
      .transaction('r', table, () => work(table))
      .catch((error: unknown) => {
        this.#readFailure = error;
        throw error;
      });
  }

  #see(rows: MessageRow[]): MessageRow[] {
    for (const row of rows) this.seen.set(row.key, row);
    return rows;
  }
}

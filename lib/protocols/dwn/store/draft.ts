import { type Condition, matches } from './match.ts';
import { planScans } from './scans.ts';
import { type Page, search, sortKeyOf } from './search.ts';
import { Staged } from './staged.ts';
import type { DwnStorage, LargeData, MessageRow, NewEvent, TermIndex } from './storage.ts';
import { HIGHEST, protocolTerm, recordTerm } from './terms.ts';

const EVERYTHING: Page = { property: 'messageTimestamp', descending: false, limit: Infinity };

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
 * A DWN as it would be after some changes. The engine makes several calls for one message and awaits other
 * things between them, which no IndexedDB transaction survives. So it works on a draft, which is then stored whole.
 */
export class Draft<Data extends LargeData = LargeData> {
  readonly storage: DwnStorage<Data>;
  /** By `messageKey`, as are the events. */
  readonly messages = new Staged<MessageRow>();
  readonly events = new Staged<NewEvent>();
  /** By `dataKey`. */
  readonly data = new Staged<Data>();
  /** The stored rows that were read, by key. */
  readonly rowsRead = new Map<string, MessageRow>();
  /** All stored rows that have a term. */
  readonly rowsByTerm = new Map<string, MessageRow[]>();
  /** By the `recordTerm` of a parent: all stored rows of its children. */
  readonly #rowsByParent = new Map<string, MessageRow[]>();
  /** Rows that count as gone, though they may still be stored. */
  hides: (row: MessageRow) => boolean = () => false;
  #storageFailure?: unknown;

  constructor(storage: DwnStorage<Data>) {
    this.storage = storage;
  }

  savepoint(): void {
    for (const staged of [this.messages, this.events, this.data]) staged.savepoint();
  }

  rollBack(): void {
    for (const staged of [this.messages, this.events, this.data]) staged.rollBack();
  }

  /** Notes the failure of a call to the storage, for `throwIfStorageFailed`. */
  watch<Result>(call: Promise<Result>): Promise<Result> {
    return call.catch((error: unknown) => {
      this.#storageFailure = error;
      throw error;
    });
  }

  /** The engine turns a failed read into a refusal, and a message must not be refused for a fault of the disk. */
  throwIfStorageFailed(): void {
    if (this.#storageFailure) throw this.#storageFailure;
  }

  /** Reads records and protocol definitions side by side, which the engine would ask for one by one. */
  async preload(terms: string[]): Promise<void> {
    const missing = [...new Set(terms)].filter((term) => !this.rowsByTerm.has(term));
    if (missing.length === 0) return;
    const found = await this.watch(this.storage.messagesWith(missing));
    for (const [index, term] of missing.entries()) this.know(term, found[index] ?? []);
  }

  /** Takes note of all stored rows that have a term. */
  know(term: string, rows: MessageRow[]): void {
    this.rowsByTerm.set(term, this.#remember(rows));
  }

  /** Whether a staged row is known not to be stored yet: its whole record was read, and did not have it. */
  isNew(key: string): boolean {
    const row = this.messages.changes.get(key);
    const recordId = row?.indexes.recordId;
    if (!row || typeof recordId !== 'string') return false;
    return this.rowsByTerm.has(recordTerm(row.tenant, recordId)) && !this.rowsRead.has(key);
  }

  /** The first rows that lie inside a record, at any depth, in the order of their creation. */
  inside(tenant: string, contextId: string, page: Pick<Page, 'limit' | 'after'>): Promise<MessageRow[]> {
    const inside = {
      interface: 'Records',
      contextId: { gte: `${contextId}/`, lt: `${contextId}/${HIGHEST}` },
    };
    return this.find(tenant, [inside], { ...page, property: 'dateCreated', descending: false });
  }

  /** Takes note of all rows inside a record. To prune it, the engine would ask for each record's children. */
  knowInside(tenant: string, recordId: string, rows: MessageRow[]): void {
    this.#rowsByParent.set(recordTerm(tenant, recordId), []);
    for (const { indexes } of rows) this.#rowsByParent.set(recordTerm(tenant, String(indexes.recordId)), []);
    for (const row of rows)
      this.#rowsByParent.get(recordTerm(tenant, String(row.indexes.parentId)))?.push(row);
  }

  async message(key: string): Promise<MessageRow | undefined> {
    if (this.messages.changes.has(key)) return this.messages.changes.get(key) ?? undefined;
    const row = this.rowsRead.get(key) ?? (await this.watch(this.storage.message(key)));
    if (row) this.rowsRead.set(key, row);
    return row && !this.hides(row) ? row : undefined;
  }

  async largeData(key: string, moment: 'now' | 'savepoint' = 'now'): Promise<Data | undefined> {
    const staged = moment === 'now' ? this.data.changes.get(key) : this.data.atSavepoint(key);
    return staged === undefined ? await this.watch(this.storage.data(key)) : (staged ?? undefined);
  }

  /** The rows that match any of the conditions, in the page's order. */
  async find(tenant: string, conditions: Condition[], page: Page = EVERYTHING): Promise<MessageRow[]> {
    const keyOf = (row: MessageRow): string => sortKeyOf(row, page.property);
    const follows = (key: string, other: string): boolean => (page.descending ? key < other : key > other);
    const fits = (row: MessageRow, condition: Condition): boolean =>
      row.tenant === tenant &&
      matches(row.indexes, condition) &&
      row.indexes[page.property] !== undefined &&
      !this.hides(row) &&
      (page.after === undefined || follows(keyOf(row), page.after));

    const found = new Map<string, MessageRow>();
    for (const row of await this.#findStored(tenant, conditions, page, fits)) found.set(row.key, row);
    for (const row of this.messages.changes.values()) {
      if (row && conditions.some((condition) => fits(row, condition))) found.set(row.key, row);
    }
    return [...found.values()].sort((a, b) => (follows(keyOf(a), keyOf(b)) ? 1 : -1)).slice(0, page.limit);
  }

  async #findStored(
    tenant: string,
    conditions: Condition[],
    page: Page,
    fits: (row: MessageRow, condition: Condition) => boolean,
  ): Promise<MessageRow[]> {
    const accepts = (condition: Condition) => (row: MessageRow) =>
      !this.messages.changes.has(row.key) && fits(row, condition);
    const terms = conditions.map((condition) => sharedTerm(tenant, condition));
    if (terms.every((term) => term !== undefined)) {
      await this.preload(terms);
      return conditions.flatMap(
        (condition, at) => this.rowsByTerm.get(terms[at] ?? '')?.filter(accepts(condition)) ?? [],
      );
    }
    const [only, ...others] = conditions;
    const children =
      typeof only?.parentId === 'string' && this.#rowsByParent.get(recordTerm(tenant, only.parentId));
    if (only && children && others.length === 0) return children.filter(accepts(only));
    const searchAll = (index: TermIndex): Promise<MessageRow[]>[] =>
      conditions.flatMap((condition) =>
        planScans(tenant, condition, page.property, index.tags).map((scans) =>
          search(index, scans, page, accepts(condition)),
        ),
      );
    const found = await this.watch(this.storage.readIndex((index) => Promise.all(searchAll(index))));
    return this.#remember(found.flat());
  }

  #remember(rows: MessageRow[]): MessageRow[] {
    for (const row of rows) this.rowsRead.set(row.key, row);
    return rows;
  }
}

import type { Table } from 'dexie';

/**
 * Which identity each row of a table belongs to. Both run inside a transaction over all tables, which has no
 * key and so sees only the members that are not sealed.
 */
export interface Ownership<Row, Key> {
  /** The rows that go when the identity is removed. */
  keysOf(table: Table<Row, Key>, did: string): Promise<Key[]>;
  /** The identities that the rows show to have been in this wallet, so that left-over data is found. */
  owners(table: Table<Row, Key>): Promise<string[]>;
}

/**
 * Every member of a row is encrypted under the vault's key, but those named here. While the wallet is locked,
 * reading or storing a row that has any other member throws `locked`. Counting, listing keys and deleting work.
 */
export interface Sealed<Row> {
  /** They stay readable on disk, and include every indexed member. docs/security.md must account for each. */
  allBut: (keyof Row & string)[];
  /** Gives a row its index terms as it is stored, with none that spells a secret. */
  withTerms?(row: Row, blind: (text: string) => string): Row;
}

/** All that a table must say of its life. A table exists only through such a declaration. */
export interface TableDeclaration<Row, Key, NewRow = Row> {
  /** In Dexie's notation, the primary key first. It is a stored format: a change needs a migration. */
  indexes: string;
  /** It is a stored format too. */
  sealed: Sealed<Row> | 'nothing';
  inBackup: boolean;
  /** `relaxed` where the last changes may be lost to a power cut. It saves a flush. */
  durability: 'strict' | 'relaxed';
  /** Where the database alone cannot tell whose a row is, a feature's `releaseIdentity` names the rows. */
  belongsTo: Ownership<Row, Key> | 'noIdentity' | 'namedOnRelease';
  /** Never set. It carries the type of a row before the table has given it a key. */
  newRow?: NewRow;
}

/** Returns its argument. It is there to name the types of a table's rows and keys. */
export const defineTable = <Row, Key, NewRow = Row>(
  declaration: TableDeclaration<Row, Key, NewRow>,
): TableDeclaration<Row, Key, NewRow> => declaration;

// biome-ignore lint/suspicious/noExplicitAny: a Dexie table both takes and gives rows, so no other type covers all.
export type TableDeclarations = Record<string, TableDeclaration<any, any>>;

/** The part of the database that some declarations stand for. */
export type TablesOf<Declarations> = {
  [Name in keyof Declarations]: Declarations[Name] extends TableDeclaration<
    infer Row,
    infer Key,
    infer NewRow
  >
    ? Table<Row, Key, NewRow>
    : never;
};

/** For rows that name their identity. It reads the whole table, so a large one needs a way by its keys. */
export function identityIn<Row, Key>(didOf: (row: Row) => string): Ownership<Row, Key> {
  return {
    keysOf: (table, did) => table.filter((row) => didOf(row) === did).primaryKeys(),
    async owners(table) {
      const dids = new Set<string>();
      await table.each((row) => dids.add(didOf(row)));
      return [...dids];
    },
  };
}

/** For a primary key that starts with the DID. It reads keys only. */
export function identityInKey<Row>(): Ownership<Row, [string, string]> {
  return {
    keysOf: (table, did) => table.where(':id').between([did, ''], [did, '\uffff']).primaryKeys(),
    owners: async (table) => [...new Set((await table.toCollection().primaryKeys()).map(([did]) => did))],
  };
}

/** For rows that go with an identity, and are no sign by themselves that it was ever in the wallet. */
export function goingWithIdentity<Row, Key>(keysOf: Ownership<Row, Key>['keysOf']): Ownership<Row, Key> {
  return { keysOf, owners: async () => [] };
}

// Seals rows on their way into IndexedDB and opens them on their way out, so features see whole rows.
import { type DBCoreCursor, type DBCoreTable, type DBCoreTransaction, Dexie } from 'dexie';
import { hasPlainBlob, type StoredRow, sealBlobsIn } from './encoding.ts';
import type { RowCipher } from './rows.ts';

const unopened = new WeakSet<DBCoreTransaction>();

/**
 * Makes the present transaction read and write rows as they lie on disk. It then needs no key, and sees
 * only the readable members.
 */
export function leaveRowsSealed(): void {
  unopened.add(Dexie.currentTransaction.idbtrans);
}

const leavesSealed = (transaction: DBCoreTransaction): boolean =>
  unopened.has(transaction) || (transaction as IDBTransaction).mode === 'versionchange';

function openingCursor(cursor: DBCoreCursor, cipher: RowCipher): DBCoreCursor {
  let last: { stored: StoredRow; row: object } | undefined;
  function opened(stored: StoredRow): object {
    if (last?.stored !== stored) last = { stored, row: cipher.open(stored) };
    return last.row;
  }
  // The browser's own getters and methods work only on the cursor itself.
  return new Proxy(cursor, {
    get(_, name) {
      const member = Reflect.get(cursor, name);
      if (name === 'value') return member && opened(member);
      return typeof member === 'function' ? member.bind(cursor) : member;
    },
  });
}

function sealingTable(table: DBCoreTable, cipher: RowCipher): DBCoreTable {
  const open = (stored: StoredRow | undefined): object | undefined => stored && cipher.open(stored);
  return {
    ...table,

    mutate(request) {
      if ((request.type !== 'add' && request.type !== 'put') || leavesSealed(request.trans))
        return table.mutate(request);
      const store = (rows: readonly object[]) => table.mutate({ ...request, values: rows.map(cipher.seal) });
      if (!request.values.some(hasPlainBlob)) return store(request.values);
      return Dexie.waitFor(sealBlobsIn(request.values), Infinity).then(store);
    },

    get: (request) => (leavesSealed(request.trans) ? table.get(request) : table.get(request).then(open)),

    getMany: (request) =>
      table.getMany(request).then((rows) => (leavesSealed(request.trans) ? rows : rows.map(open))),

    query: (request) =>
      request.values && !leavesSealed(request.trans)
        ? table.query(request).then((response) => ({ ...response, result: response.result.map(open) }))
        : table.query(request),

    openCursor: (request) =>
      request.values && !leavesSealed(request.trans)
        ? table.openCursor(request).then((cursor) => cursor && openingCursor(cursor, cipher))
        : table.openCursor(request),
  };
}

export function sealRows(db: Dexie, ciphers: Map<string, RowCipher>): void {
  db.use({
    stack: 'dbcore',
    name: 'sealing',
    // Below Dexie's own layers, which then see whole rows too.
    level: 0,
    create: (core) => ({
      ...core,
      table(name) {
        const cipher = ciphers.get(name);
        return cipher ? sealingTable(core.table(name), cipher) : core.table(name);
      },
    }),
  });
}

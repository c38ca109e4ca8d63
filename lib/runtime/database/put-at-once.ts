import type { Dexie, Table } from 'dexie';

export interface Puts {
  table: Table;
  rows: unknown[];
}

/**
 * Stores rows in one flushed transaction of an open database. Dexie lets the browser commit only after each
 * request has been answered. Here the commit goes out with the requests, which saves that round trip.
 */
export function putAtOnce(db: Dexie, puts: Puts[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const names = puts.map(({ table }) => table.name);
    const transaction = db.backendDB().transaction(names, 'readwrite', { durability: 'strict' });
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error ?? new Error('The transaction was aborted.'));
    try {
      for (const { table, rows } of puts) {
        const store = transaction.objectStore(table.name);
        for (const row of rows) store.put(row);
      }
      transaction.commit();
    } catch (error) {
      reject(error);
      transaction.abort();
    }
  });
}

import type { Table } from 'dexie';
import type { Database } from './open.ts';
import { sealBlobsIn } from './sealing/encoding.ts';

export interface Puts {
  table: Table;
  rows: unknown[];
}

/**
 * Stores rows in one flushed transaction of an open database. Dexie lets the browser commit only after each
 * request has been answered. Here the commit goes out with the requests, which saves that round trip.
 * Whatever is read after `onBegun` waits for this transaction.
 */
export async function putAtOnce(db: Database, given: Puts[], onBegun?: () => void): Promise<void> {
  const puts: Puts[] = [];
  for (const { table, rows } of given) {
    const cipher = db.rowCiphers.get(table.name);
    puts.push({ table, rows: cipher ? (await sealBlobsIn(rows as object[])).map(cipher.seal) : rows });
  }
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
      onBegun?.();
    } catch (error) {
      reject(error);
      transaction.abort();
    }
  });
}

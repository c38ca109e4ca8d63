// Reads the Level databases that `@web5/api` keeps in IndexedDB. It never writes to them.

const LOCATION = 'DATA/AGENT/';
const nameOf = (store: string): string => `level-js-${LOCATION}${store}`;

export const MESSAGES = 'DWN_MESSAGESTORE';
export const DATA = 'DWN_DATASTORE';

const settled = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Opening a database would create it. */
export async function hasStore(store: string): Promise<boolean> {
  return (await indexedDB.databases()).some(({ name }) => name === nameOf(store));
}

/** The entries whose keys start with `prefix`, by the rest of the key. A partition's prefix is `!name!`. */
export async function readEntries(store: string, prefix = ''): Promise<Map<string, Uint8Array<ArrayBuffer>>> {
  if (!(await hasStore(store))) return new Map();
  const database = await settled(indexedDB.open(nameOf(store)));
  try {
    const start = new TextEncoder().encode(prefix);
    const range = IDBKeyRange.bound(start, Uint8Array.of(...start, 0xff));
    const table = database.transaction(LOCATION + store).objectStore(LOCATION + store);
    const [keys, values] = await Promise.all([
      settled(table.getAllKeys(range)),
      settled(table.getAll(range)),
    ]);
    const textOf = (key: IDBValidKey): string => new TextDecoder().decode(key as ArrayBuffer);
    return new Map(keys.map((key, at) => [textOf(key).slice(prefix.length), new Uint8Array(values[at])]));
  } finally {
    database.close();
  }
}

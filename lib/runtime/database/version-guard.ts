import { Dexie } from 'dexie';
import { refusalIn, WalletError } from '../../base/errors.ts';

/** Dexie stores ten times its version, and uses the numbers between to add what a schema lacks. */
const NATIVE_STEP = 10;

class StoredByNewerVersion extends WalletError {
  constructor() {
    super('unavailable', 'This wallet was stored by a newer version of Bearer Wallet. Update the extension.');
  }
}

/** Left alone, Dexie opens a database of a higher version, and even adds tables to it. */
export function openRefusingNewer(name: string, version: number): Dexie {
  function refuseNewer(nativeVersion = 0): void {
    if (nativeVersion >= (version + 1) * NATIVE_STEP) throw new StoredByNewerVersion();
  }
  const { indexedDB } = Dexie.dependencies;
  const guarded: IDBFactory = {
    cmp: (first, second) => indexedDB.cmp(first, second),
    databases: () => indexedDB.databases(),
    deleteDatabase: (database) => indexedDB.deleteDatabase(database),
    open(database, nativeVersion) {
      refuseNewer(nativeVersion);
      return indexedDB.open(database, nativeVersion);
    },
  };
  const db = new Dexie(name, { indexedDB: guarded });
  db.on('ready', () => refuseNewer(db.backendDB().version), true);
  return db;
}

/** Keeps the database shut, also to background work, if what it holds turns out to be newer. */
export function refuseNewerContents<Db extends Dexie>(
  db: Db,
  isNewer: (opening: Db) => Promise<boolean>,
): void {
  const check = async (opening: Dexie): Promise<void> => {
    if (await isNewer(opening as Db)) throw new StoredByNewerVersion();
  };
  db.on('ready', check, true);
}

export function isFromNewerVersion(db: Dexie): Promise<boolean> {
  return db.open().then(
    () => false,
    (error: unknown) => refusalIn(error) instanceof StoredByNewerVersion,
  );
}

import 'fake-indexeddb/auto';
import { Dexie } from 'dexie';
import { createEmitter } from '../../lib/base/emitter.ts';
import { createDatabase } from '../../lib/wallet/database.ts';
import { memoryPlatform } from './platform.ts';

// Dexie looks for these when it is loaded, which a test's earlier imports may already have done.
Object.assign(Dexie.dependencies, { indexedDB, IDBKeyRange });

/** What every service stands on, in memory. The same `name` opens the same database again. */
export function baseServices({ name = crypto.randomUUID(), platform = memoryPlatform() } = {}) {
  return { db: createDatabase(name), platform, changes: createEmitter() };
}

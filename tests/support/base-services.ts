import 'fake-indexeddb/auto';
import { Dexie } from 'dexie';
import { createEmitter } from '../../lib/base/emitter.ts';
import { openDatabase } from '../../lib/runtime/database/open.ts';
import { joinSchemas } from '../../lib/runtime/database/schema.ts';
import { createProblemLog } from '../../lib/runtime/problem-log.ts';
import { createTasks } from '../../lib/runtime/tasks.ts';
import { features } from '../../lib/wallet/features.ts';
import { memoryPlatform } from './platform.ts';

// Dexie looks for these when it is loaded, which a test's earlier imports may already have done.
Object.assign(Dexie.dependencies, { indexedDB, IDBKeyRange });

export const SCHEMA = joinSchemas(features.features);

/** Its rows can be sealed without a vault. A vault that is made on it puts its own key in place of this one. */
export function createDatabase(name) {
  const db = openDatabase(name, SCHEMA);
  db.sealing.open(new Uint8Array(32));
  return db;
}

/** What every service stands on, in memory. The same `name` opens the same database again. */
export function baseServices({ name = crypto.randomUUID(), platform = memoryPlatform() } = {}) {
  const lifetime = new AbortController();
  const changes = createEmitter();
  const problems = createProblemLog(platform.local, changes);
  const tasks = createTasks(problems, lifetime.signal);
  return { db: createDatabase(name), platform, changes, problems, tasks, stopTasks: () => lifetime.abort() };
}

import 'fake-indexeddb/auto';
import { createDatabase } from '../../lib/background/database.ts';
import { createEmitter } from '../../lib/common/emitter.ts';
import { memoryPlatform } from './platform.ts';

/** What every service stands on, in memory. The same `name` opens the same database again. */
export function baseServices({ name = crypto.randomUUID(), platform = memoryPlatform() } = {}) {
  return { db: createDatabase(name), platform, changes: createEmitter() };
}

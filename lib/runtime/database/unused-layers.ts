import type { Dexie } from 'dexie';

const UNUSED_LAYERS = ['Observability', 'Cache'];

/** The wallet has no live queries, for which Dexie would track and broadcast every write. */
export function dropUnusedLayers(db: Dexie): void {
  for (const name of UNUSED_LAYERS) db.unuse({ stack: 'dbcore', name });
}

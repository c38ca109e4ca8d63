import { currentWorker } from './clock.ts';

/** Stands in for a module's `Map`, with separate entries for each simulated worker. */
export function workerMap() {
  const maps = new WeakMap();
  function own() {
    const owner = currentWorker() ?? globalThis;
    return maps.get(owner) ?? maps.set(owner, new Map()).get(owner);
  }
  return { get: (key) => own().get(key), set: (key, value) => own().set(key, value) };
}

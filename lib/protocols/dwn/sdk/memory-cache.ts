// Stands for the engine's cache of verified signatures, which allocates 100,000 slots at its first use.

import { BoundedMap } from '../../../base/bounded-map.ts';
import { SECOND } from '../../../base/time.ts';

export class MemoryCache {
  readonly #entries = new BoundedMap<string, { value: unknown; expiresAt: number }>(4000);
  readonly #lifetime: number;

  constructor(timeToLiveInSeconds: number) {
    this.#lifetime = timeToLiveInSeconds * SECOND;
  }

  async set(key: string, value: unknown): Promise<void> {
    this.#entries.set(key, { value, expiresAt: performance.now() + this.#lifetime });
  }

  async get(key: string): Promise<unknown> {
    const entry = this.#entries.get(key);
    return entry && entry.expiresAt > performance.now() ? entry.value : undefined;
  }
}

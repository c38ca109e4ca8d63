import type { Subscribe } from '../../base/emitter.ts';

/** Holds JSON values. */
export interface KeyValueStore {
  get<Value>(key: string): Promise<Value | undefined>;
  set(key: string, value: unknown): Promise<void>;
  remove(key: string): Promise<void>;
}

/** What services need of the browser, so that they also run in Node. */
export interface Platform {
  /** Memory that outlives the worker, and ends with the browser. Content scripts cannot read it. */
  session: KeyValueStore;
  /** Disk, apart from the database. Content scripts can read it in Firefox: nothing in clear goes here. */
  local: KeyValueStore;
  /** Runs `task` periodically, waking the worker for it. Call it synchronously at start. */
  every(name: string, minutes: number, task: () => unknown): void;
  onScreenLock: Subscribe;
  /** Keeps the worker running until `work` ends. */
  stayAwake<Result>(work: Promise<Result>): Promise<Result>;
  /** A click opens the dashboard at `route`. */
  notify(notice: { title: string; message: string; route: string }): Promise<void>;
  setBadge(count: number): Promise<void>;
  openDashboard(route: string): Promise<void>;
}

import { createKeyedLock } from '../../base/locks.ts';
import type { KeyValueStore } from './types.ts';

// Chromium counts what a value takes in memory, which for many small members is ten times its JSON.
const LARGEST_UNPACKED = 16_000;

/**
 * `storage.session`, made safe to rely on when it is full. A value that does not fit stays in the worker's
 * memory, and is gone when the worker stops, as it would be when the browser quits.
 */
export function createSessionStore(area: KeyValueStore): KeyValueStore {
  const inTurn = createKeyedLock();
  const overflow = new Map<string, string>();

  return {
    get: <Value>(key: string) =>
      inTurn(key, async (): Promise<Value | undefined> => {
        const stored = overflow.has(key) ? undefined : await area.get<Value & { packedJson?: string }>(key);
        const json = overflow.get(key) ?? stored?.packedJson;
        return json === undefined ? stored : JSON.parse(json);
      }),

    set(key, value) {
      const json = JSON.stringify(value) ?? 'null';
      return inTurn(key, async () => {
        try {
          await area.set(key, json.length > LARGEST_UNPACKED ? { packedJson: json } : JSON.parse(json));
          overflow.delete(key);
        } catch {
          // The next worker must not find the older value, such as a PIN with more tries left.
          await area.remove(key);
          overflow.set(key, json);
        }
      });
    },

    remove: (key) =>
      inTurn(key, () => {
        overflow.delete(key);
        return area.remove(key);
      }),
  };
}

import { Message, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { loadOnce } from '../../../base/load-once.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { jsonSize } from '../../../base/trim.ts';
import type { KeyValueStore } from '../../../runtime/platform/types.ts';
import { fromServer } from './from-server.ts';
import { type Place, placeOf } from './gate.ts';

const RECORDS_PER_SITE = 1000;
// `storage.session` holds 10 MB for the whole wallet, so no site may fill it with long URIs.
const PLACE_BYTES = 600;
const BYTES_FOR_ALL_SITES = 1_500_000;
/** Each site's key and size, the one that was saved last at the end. */
const INDEX_KEY = 'seenRecords';

export interface SeenPlace extends Place {
  isEncrypted?: boolean;
}

/**
 * Where the records lie that a site has met but the replica lacks: another person's, or one signed with
 * `store: false`. A delete names only a record id, so without this it could not be judged.
 */
export interface SeenRecords {
  /** Takes records' first writes, from anyone. It keeps those whose record id is the hash of their content. */
  note(firstWrites: RecordsWriteMessage[]): Promise<void>;
  placeOf(recordId: string): Promise<SeenPlace | undefined>;
}

async function isGenuine(write: RecordsWriteMessage): Promise<boolean> {
  return (await RecordsWrite.getEntryId(Message.getAuthor(write), write.descriptor)) === write.recordId;
}

export function createSeenRecords(session: KeyValueStore): (origin: string) => SeenRecords {
  const lock = createKeyedLock();
  const loaders = new Map<string, () => Promise<Map<string, SeenPlace>>>();
  const unsaved = new Set<string>();

  async function read(key: string): Promise<Map<string, SeenPlace>> {
    const places = new BoundedMap<string, SeenPlace>(RECORDS_PER_SITE);
    for (const [recordId, place] of (await session.get<[string, SeenPlace][]>(key)) ?? [])
      places.set(recordId, place);
    return places;
  }

  function load(key: string): Promise<Map<string, SeenPlace>> {
    const loader = loaders.get(key) ?? loadOnce(() => read(key));
    loaders.set(key, loader);
    return loader();
  }

  /** The sites that have been quiet for longest make room. They keep theirs until the worker stops. */
  async function save(key: string, entries: [string, SeenPlace][]): Promise<void> {
    const sizes = new Map(await session.get<[string, number][]>(INDEX_KEY));
    sizes.delete(key);
    sizes.set(key, jsonSize([key, key, entries]));
    let total = [...sizes.values()].reduce((sum, size) => sum + size);
    for (const [oldest, size] of sizes) {
      if (total <= BYTES_FOR_ALL_SITES) break;
      await session.remove(oldest);
      sizes.delete(oldest);
      total -= size;
    }
    await Promise.all([session.set(INDEX_KEY, [...sizes]), session.set(key, entries)]);
  }

  return (origin) => {
    const key = `seenRecords:${origin}`;
    return {
      placeOf: async (recordId) => (await load(key)).get(recordId),

      async note(firstWrites) {
        const places = await load(key);
        for (const write of firstWrites) {
          if (places.has(write.recordId) || !(await fromServer(() => isGenuine(write)))) continue;
          const place = { ...placeOf(write), ...(write.encryption && { isEncrypted: true }) };
          if (jsonSize(place) > PLACE_BYTES) continue;
          places.set(write.recordId, place);
          unsaved.add(key);
        }
        // Calls that note something together share one save.
        await lock(INDEX_KEY, async () => unsaved.delete(key) && save(key, [...places]));
      },
    };
  };
}

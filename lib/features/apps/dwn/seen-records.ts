import { Message, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { loadOnce } from '../../../base/load-once.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { KeyValueStore } from '../../../runtime/platform/types.ts';
import { fromServer } from './from-server.ts';
import { type Place, placeOf } from './gate.ts';

const RECORDS_PER_SITE = 1000;
// `storage.session` holds 10 MB for the whole wallet, so no site may fill it with long URIs.
const PLACE_CHARACTERS = 600;

/**
 * Where the records lie that a site has met but the replica lacks: another person's, or one signed with
 * `store: false`. A delete names only a record id, so without this it could not be judged.
 */
export interface SeenRecords {
  /** Takes records' first writes, from anyone. It keeps those whose record id is the hash of their content. */
  note(firstWrites: RecordsWriteMessage[]): Promise<void>;
  placeOf(recordId: string): Promise<Place | undefined>;
}

async function isGenuine(write: RecordsWriteMessage): Promise<boolean> {
  return (await RecordsWrite.getEntryId(Message.getAuthor(write), write.descriptor)) === write.recordId;
}

export function createSeenRecords(session: KeyValueStore): (origin: string) => SeenRecords {
  const lock = createKeyedLock();
  const loaders = new Map<string, () => Promise<Map<string, Place>>>();
  const unsaved = new Set<string>();

  async function read(key: string): Promise<Map<string, Place>> {
    const places = new BoundedMap<string, Place>(RECORDS_PER_SITE);
    for (const [recordId, place] of (await session.get<[string, Place][]>(key)) ?? [])
      places.set(recordId, place);
    return places;
  }

  function load(key: string): Promise<Map<string, Place>> {
    const loader = loaders.get(key) ?? loadOnce(() => read(key));
    loaders.set(key, loader);
    return loader();
  }

  return (origin) => {
    const key = `seenRecords:${origin}`;
    return {
      placeOf: async (recordId) => (await load(key)).get(recordId),

      async note(firstWrites) {
        const places = await load(key);
        for (const write of firstWrites) {
          if (places.has(write.recordId) || !(await fromServer(() => isGenuine(write)))) continue;
          const place = placeOf(write);
          if (JSON.stringify(place).length > PLACE_CHARACTERS) continue;
          places.set(write.recordId, place);
          unsaved.add(key);
        }
        // Calls that note something together share one save.
        await lock(key, async () => unsaved.delete(key) && session.set(key, [...places]));
      },
    };
  };
}

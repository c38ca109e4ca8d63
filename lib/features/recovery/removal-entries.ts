// Removals from all devices. They have a collection of their own, because version 0.1.0 writes an identity
// that it holds back into the list, over whatever the entry said.
import * as v from 'valibot';
import type { Identity } from '../identities/types.ts';
import type { PrivateRecords } from '../replica/types.ts';

const removalEntrySchema = v.looseObject({
  changedAt: v.number(),
  /** False once the user has chosen to keep the identity after all. */
  isRemoved: v.boolean(),
});

export type RemovalEntry = v.InferOutput<typeof removalEntrySchema>;

/** A removal does not reach an identity that was imported again afterwards. */
export function covers(
  removal: RemovalEntry | undefined,
  holdings: (Pick<Identity, 'createdAt' | 'derivationIndex'> | undefined)[],
): boolean {
  if (!removal?.isRemoved) return false;
  return holdings.every(
    (held) => !held || held.derivationIndex !== undefined || held.createdAt <= removal.changedAt,
  );
}

export function createRemovalEntries(privateRecords: PrivateRecords) {
  const entries = privateRecords.collection('identity-removals', removalEntrySchema);
  return {
    onChange: entries.onChange,
    put: entries.put,

    /** The latest for each DID. */
    async read(homes: Identity[]): Promise<Map<string, RemovalEntry>> {
      const all = (await Promise.all(homes.map(({ did }) => entries.list(did)))).flat();
      all.sort((one, other) => one.value.changedAt - other.value.changedAt);
      return new Map(all.map(({ key, value }) => [key, value]));
    },
  };
}

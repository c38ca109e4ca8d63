// What went to whom. Each event is a record of its own, so that two devices never overwrite each other's.
import * as v from 'valibot';
import type { Changes } from '../../runtime/changes.ts';
import type { PrivateRecords } from '../replica/types.ts';

const SHARING = v.object({
  version: v.literal(1),
  credentialId: v.string(),
  at: v.number(),
  recipient: v.string(),
  /** The labels of the claims that were shown. Absent when the credential went whole. */
  claims: v.optional(v.array(v.string())),
  /** Which copy of a batch was shown. */
  copy: v.number(),
});

export type Sharing = v.InferOutput<typeof SHARING>;

export function createHistory({
  privateRecords,
  changes,
}: {
  privateRecords: PrivateRecords;
  changes: Changes;
}) {
  const records = privateRecords.collection('credential-history', SHARING);
  records.onChange(() => changes.emit('credential'));

  const recordsOf = async (did: string, id: string) =>
    (await records.list(did)).filter(({ value }) => value.credentialId === id);

  return {
    /** Newest first. */
    list: async (did: string, id: string): Promise<Sharing[]> =>
      (await recordsOf(did, id)).map(({ value }) => value).sort((a, b) => b.at - a.at),

    /** Call it before the credential leaves, so that nothing leaves unrecorded. */
    add: (did: string, sharing: Omit<Sharing, 'version' | 'at'>): Promise<void> =>
      records.put(did, crypto.randomUUID(), { version: 1, at: Date.now(), ...sharing }),

    async clear(did: string, id: string): Promise<void> {
      for (const { key } of await recordsOf(did, id)) await records.delete(did, key);
    },
  };
}

/** The copy that this recipient has seen before, or else the one that the fewest others have seen. */
export function chooseCopy(count: number, history: Sharing[], recipient: string): number {
  const seen = history.find((sharing) => sharing.recipient === recipient && sharing.copy < count);
  const audiences = Array.from(
    { length: count },
    (_, index) => new Set(history.filter(({ copy }) => copy === index).map((one) => one.recipient)).size,
  );
  return seen?.copy ?? audiences.indexOf(Math.min(...audiences));
}

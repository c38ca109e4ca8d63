// The one place that decides what may be called backed up.
import type { Outgoing } from './tables.ts';
import type { RecordSyncState } from './types.ts';

export type Evidence = ReturnType<typeof createEvidence>;

/**
 * The messages that one server has listed, sent or acknowledged. It is kept in memory only: a stored row may
 * come from a backup file, or from before the server lost its data, so every start asks the server anew.
 */
export function createEvidence() {
  let held = new Set<string>();
  let sinceListingBegan: Set<string> | undefined;
  let gaps = 0;
  let gapsAtListing: number | undefined;

  return {
    holds: (cid: string): boolean => held.has(cid),

    note(cids: string[]): void {
      for (const cid of cids) {
        held.add(cid);
        sinceListingBegan?.add(cid);
      }
    },

    /** Call the result with the server's whole listing, which replaces all that it said before. */
    beginListing(): (listed: Set<string>) => void {
      const [meanwhile, gapsAtStart] = [new Set<string>(), gaps];
      sinceListingBegan = meanwhile;
      return (listed) => {
        held = listed;
        for (const cid of meanwhile) held.add(cid);
        sinceListingBegan = undefined;
        gapsAtListing = gapsAtStart;
      };
    },

    /** The wallet has lost sight of the server, which may come back without its data. */
    noteGap: (): void => void gaps++,
    /** Whether the server has listed everything, and has been in sight since. */
    isCurrent: (): boolean => gapsAtListing === gaps,
  };
}

/** The worst that holds for a message on any of its identity's servers. */
export function stateOf(cid: string, servers: { evidence: Evidence; row?: Outgoing }[]): RecordSyncState {
  if (servers.length === 0) return 'noServer';
  const states = servers.flatMap(({ row }) => row?.state ?? []);
  if (states.includes('refused') || states.includes('stuck')) return 'refused';
  if (states.includes('unreadable')) return 'unreadable';
  if (states.length > 0) return 'waiting';
  return servers.every(({ evidence }) => evidence.holds(cid)) ? 'backedUp' : 'unchecked';
}

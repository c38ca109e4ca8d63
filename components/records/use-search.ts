import { useEffect, useMemo, useState } from 'react';
import { sleep } from '../../lib/base/time.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { useView } from './view.ts';

const TYPING_PAUSE = 200;
const IDS_PER_CALL = 500;

interface Search {
  found: number[];
  /** How many rows are still to be looked at. */
  left: number;
  error?: unknown;
}

/** Looks through the rows a batch at a time, so that matches show at once and other calls get their turn. */
export function useSearch(did: string, ids: number[] | undefined): Search {
  const wallet = useWallet();
  const { search, matchById } = useView(did);
  const text = search.trim();
  const [progress, setProgress] = useState<{ matchById: object; error?: unknown }>();

  useEffect(() => {
    if (!ids || !matchById) return;
    const stop = new AbortController();
    const run = async (): Promise<void> => {
      await sleep(TYPING_PAUSE, stop.signal);
      const unseen = ids.filter((id) => !matchById.has(id));
      for (let start = 0; start < unseen.length && !stop.signal.aborted; start += IDS_PER_CALL) {
        const batch = unseen.slice(start, start + IDS_PER_CALL);
        const found = new Set(await wallet.call('recordList.search', { did, ids: batch, text }));
        for (const id of batch) matchById.set(id, found.has(id));
        setProgress({ matchById });
      }
      // An earlier run's last batch may have left nothing to do.
      setProgress({ matchById });
    };
    run().catch((error: unknown) => setProgress({ matchById, error }));
    return () => stop.abort();
  }, [wallet, did, ids, text, matchById]);

  return useMemo(() => {
    if (!ids || !matchById) return { found: ids ?? [], left: 0 };
    return {
      found: ids.filter((id) => matchById.get(id)),
      left: ids.filter((id) => !matchById.has(id)).length,
      error: progress?.matchById === matchById ? progress.error : undefined,
    };
  }, [ids, matchById, progress]);
}

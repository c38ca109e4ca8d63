import { useEffect, useMemo, useState } from 'react';
import { sleep } from '../../lib/base/time.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { useView } from './view.ts';

const TYPING_PAUSE = 60;
/** The call that draws the first matches waits for the batch after them, so a batch is small. */
const IDS_PER_CALL = 1500;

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
      for (let start = 0; start < unseen.length && !stop.signal.aborted; ) {
        const batch = unseen.slice(start, start + IDS_PER_CALL);
        const { found, checked } = await wallet.call('recordList.search', { did, ids: batch, text });
        for (const id of batch.slice(0, checked)) matchById.set(id, false);
        for (const id of found) matchById.set(id, true);
        start += checked;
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
    const found: number[] = [];
    let left = 0;
    for (const id of ids) {
      const isMatch = matchById.get(id);
      if (isMatch) found.push(id);
      else if (isMatch === undefined) left++;
    }
    return { found, left, error: progress?.matchById === matchById ? progress.error : undefined };
  }, [ids, matchById, progress]);
}

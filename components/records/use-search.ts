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
  const { search, verdicts } = useView(did);
  const text = search.trim();
  const [progress, setProgress] = useState<{ verdicts: object; error?: unknown }>();

  useEffect(() => {
    if (!ids || !verdicts) return;
    const stop = new AbortController();
    const run = async (): Promise<void> => {
      await sleep(TYPING_PAUSE, stop.signal);
      const unseen = ids.filter((id) => !verdicts.has(id));
      for (let start = 0; start < unseen.length && !stop.signal.aborted; start += IDS_PER_CALL) {
        const batch = unseen.slice(start, start + IDS_PER_CALL);
        const found = new Set(await wallet.call('recordList.search', { did, ids: batch, text }));
        for (const id of batch) verdicts.set(id, found.has(id));
        setProgress({ verdicts });
      }
      // An earlier run's last batch may have left nothing to do.
      setProgress({ verdicts });
    };
    run().catch((error: unknown) => setProgress({ verdicts, error }));
    return () => stop.abort();
  }, [wallet, did, ids, text, verdicts]);

  return useMemo(() => {
    if (!ids || !verdicts) return { found: ids ?? [], left: 0 };
    return {
      found: ids.filter((id) => verdicts.get(id)),
      left: ids.filter((id) => !verdicts.has(id)).length,
      error: progress?.verdicts === verdicts ? progress.error : undefined,
    };
  }, [ids, verdicts, progress]);
}

import { useEffect, useMemo, useState } from 'react';
import { sleep } from '../../lib/common/time.ts';
import { useWallet } from '../hooks/wallet.tsx';

const TYPING_PAUSE = 200;
const IDS_PER_CALL = 500;

interface Search {
  found: number[];
  /** How many rows are still to be looked at. */
  left: number;
  error?: unknown;
}

/** Looks through the rows a batch at a time, so that matches show at once and other calls get their turn. */
export function useSearch(did: string, ids: number[] | undefined, text: string): Search {
  const wallet = useWallet();
  // A row never changes, so when the list does, only its new rows are looked at.
  const search = useMemo(() => ({ did, text, verdicts: new Map<number, boolean>() }), [did, text]);
  const [progress, setProgress] = useState<{ search: object; error?: unknown }>();

  useEffect(() => {
    if (!ids || !search.text) return;
    const { did, text, verdicts } = search;
    const stop = new AbortController();
    async function run(unseen: number[]): Promise<void> {
      await sleep(TYPING_PAUSE, stop.signal);
      for (let start = 0; start < unseen.length && !stop.signal.aborted; start += IDS_PER_CALL) {
        const batch = unseen.slice(start, start + IDS_PER_CALL);
        const found = new Set(await wallet.call('recordList.search', { did, ids: batch, text }));
        for (const id of batch) verdicts.set(id, found.has(id));
        setProgress({ search });
      }
    }
    run(ids.filter((id) => !verdicts.has(id))).catch((error: unknown) => setProgress({ search, error }));
    return () => stop.abort();
  }, [wallet, ids, search]);

  return useMemo(() => {
    if (!ids || !search.text) return { found: ids ?? [], left: 0 };
    return {
      found: ids.filter((id) => search.verdicts.get(id)),
      left: ids.filter((id) => !search.verdicts.has(id)).length,
      error: progress?.search === search ? progress.error : undefined,
    };
  }, [ids, search, progress]);
}

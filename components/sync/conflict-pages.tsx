import { useState } from 'react';
import type { Conflict, ConflictPage } from '../../lib/features/sync/conflicts/list.ts';
import { Button } from '../ui/button.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

export function useConflictPage(kind: Conflict['kind']) {
  const [page, turnTo] = useState(0);
  return { query: useWalletQuery('sync.conflicts', { kind, page }, { keepPrevious: true }), turnTo };
}

export function Pager({
  label,
  shown: { page, pages },
  turnTo,
}: {
  label: string;
  shown: ConflictPage;
  turnTo(page: number): void;
}) {
  if (pages < 2) return null;
  return (
    <nav aria-label={label} className="flex items-center justify-between gap-3">
      <Button small disabled={page === 0} onClick={() => turnTo(page - 1)}>
        Newer
      </Button>
      <span className="text-muted text-sm">
        Page {(page + 1).toLocaleString()} of {pages.toLocaleString()}
      </span>
      <Button small disabled={page === pages - 1} onClick={() => turnTo(page + 1)}>
        Older
      </Button>
    </nav>
  );
}

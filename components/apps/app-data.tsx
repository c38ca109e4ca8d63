import { useLocation } from 'wouter';
import { formatBytes, formatCount } from '../../lib/base/format.ts';
import { showOnly } from '../records/view.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';

/** What an app can reach under one identity, and what the wallet keeps for it of other people's data. */
export function AppData({ did, origin }: { did: string; origin: string }) {
  const source = { kind: 'app', origin } as const;
  const [, navigate] = useLocation();
  const usage = useWalletQuery('recordList.usage', { did, source }).data;
  const followed = useWalletQuery('sharing.followed', { did, origin }).data;
  const show = useWalletAction('identity.select', () => {
    showOnly(did, source);
    navigate('/records');
  });
  if (!usage) return null;
  return (
    <div className="flex flex-wrap items-center gap-3 text-sm">
      <p className="min-w-0 flex-1 basis-60">
        It can reach {formatCount(usage.ids.length, 'record')} of yours, {formatBytes(usage.bytes)} in all.
        {followed &&
          followed.records > 0 &&
          ` The wallet also keeps for it a copy of ${formatCount(followed.records, 'record')} from other people, ${formatBytes(followed.bytes)} in all.`}
      </p>
      <Button small busy={show.isPending} onClick={() => show.mutate({ did })}>
        Show its records
      </Button>
      <ErrorNotice error={show.error} />
    </div>
  );
}

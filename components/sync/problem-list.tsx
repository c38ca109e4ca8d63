import { formatCount } from '../../lib/base/format.ts';
import type { ServerStatus } from '../../lib/features/sync/status.ts';
import { Button } from '../ui/button.tsx';
import { Badge, ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Details } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';

/** What one side of a link would not take, and why. */
export function ProblemList({ status: { did, server, problems, problemCount } }: { status: ServerStatus }) {
  const retry = useWalletAction('sync.retry');
  if (problemCount === 0) return null;
  return (
    <div className="flex flex-col gap-3 rounded-control border border-line p-3 text-sm">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <h4 className="font-medium">{formatCount(problemCount, 'change')} could not be synced</h4>
        <Button small busy={retry.isPending} onClick={() => retry.mutate({ did, server })}>
          Try again
        </Button>
      </div>
      <ErrorNotice error={retry.error} />
      <ul aria-label="Changes that could not be synced" className="flex flex-col gap-3">
        {problems.map(({ cid, direction, label, reason }) => (
          <li key={direction + cid} className="flex flex-col gap-1">
            <div className="flex items-center gap-2">
              <Untrusted text={label} className="truncate font-medium" />
              <Badge tone="warning">{direction === 'send' ? 'Not backed up' : 'Not on this device'}</Badge>
            </div>
            <Untrusted text={reason} className="text-muted" />
            <Details>
              <Identifier value={cid} label="message ID" />
            </Details>
          </li>
        ))}
      </ul>
      {problemCount > problems.length && (
        <p className="text-muted">And {(problemCount - problems.length).toLocaleString()} more.</p>
      )}
    </div>
  );
}

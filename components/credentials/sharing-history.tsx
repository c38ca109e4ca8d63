import { formatDateTime } from '../../lib/base/format.ts';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

/** What of a credential went to whom. Shows nothing for none. */
export function SharingHistory({ did, id }: { did: string; id: string }) {
  const { data = [], error } = useWalletQuery('credential.history', { did, id });
  if (data.length === 0) return <ErrorNotice error={error} />;
  return (
    <div className="flex min-w-0 flex-col gap-1.5 text-sm">
      <h3 className="font-medium">Shared with</h3>
      <ul className="flex flex-col gap-1.5">
        {[...data.entries()].map(([place, { recipient, at, claims }]) => (
          <li key={place}>
            <Untrusted text={recipient} />
            <p className="text-muted text-xs">
              {formatDateTime(at)} ·{' '}
              <Untrusted
                text={
                  claims ? claims.join(', ') || 'Only its issuer, kind and dates' : 'The whole credential'
                }
              />
            </p>
          </li>
        ))}
      </ul>
    </div>
  );
}

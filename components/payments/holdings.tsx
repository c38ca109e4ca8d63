import type { ProviderBalances } from '../../lib/features/payments/balances.ts';
import { formatMoney } from '../../lib/protocols/money/format.ts';
import { RelativeTime, Untrusted } from '../ui/text.tsx';

function emptyText({ keepsBalances, checkedAt, problem }: ProviderBalances): string | undefined {
  if (!keepsBalances) return 'This provider keeps no balances.';
  if (problem) return undefined;
  return checkedAt ? 'No money here yet.' : 'Checking…';
}

/** What one provider holds, and how old that news is. */
export function Holdings({ balances }: { balances: ProviderBalances }) {
  const { amounts, checkedAt, problem } = balances;
  return (
    <div className="min-w-0">
      <p className="flex flex-wrap gap-x-5 font-semibold text-xl tabular-nums tracking-tight">
        {amounts.map(({ currency, available }) => (
          <span key={currency} data-balance={currency}>
            {formatMoney(available, currency)}
          </span>
        ))}
      </p>
      <p className="text-muted text-xs">
        {amounts.length > 0 && checkedAt ? (
          <>
            Checked <RelativeTime moment={checkedAt} />
          </>
        ) : (
          emptyText(balances)
        )}
      </p>
      {problem && (
        <p className="text-warning text-xs">
          <Untrusted text={problem} />
        </p>
      )}
    </div>
  );
}

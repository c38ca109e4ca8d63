import { Untrusted } from '../ui/text.tsx';

/** Labels and values that both come from outside, so they stand apart from the wallet's own facts. */
export function PayoutFacts({ details }: { details: [label: string, text: string][] }) {
  return (
    <dl className="flex flex-wrap gap-x-6 gap-y-2 rounded-control bg-sunken p-3 text-sm empty:hidden">
      {details.map(([label, text]) => (
        <div key={`${label} ${text}`} className="min-w-0">
          <dt className="text-muted text-xs">
            <Untrusted text={label} />
          </dt>
          <dd className="font-medium">
            <Untrusted text={text} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

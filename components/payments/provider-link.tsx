import { ExternalLink } from 'lucide-react';
import type { Cancellation } from '../../lib/features/payments/offers.ts';
import type { SafeLink } from '../../lib/protocols/tbdex/progress.ts';
import { Untrusted } from '../ui/text.tsx';

/** A provider's link always says where it leads. */
export function ProviderLink({ link, label }: { link: SafeLink; label: string }) {
  return (
    <a
      href={link.href}
      target="_blank"
      rel="noopener noreferrer"
      className="font-medium text-accent underline"
    >
      {label} at {link.host}
      <ExternalLink aria-hidden className="ml-1 inline size-3.5 align-[-2px]" />
    </a>
  );
}

export function CancellationTerms({
  cancellation: { enabled, terms, link },
}: {
  cancellation: Cancellation;
}) {
  return (
    <>
      {enabled ? 'Possible after ordering.' : 'Not possible after ordering.'}{' '}
      {terms && <Untrusted text={terms.slice(0, 300)} />} {link && <ProviderLink link={link} label="Terms" />}
    </>
  );
}

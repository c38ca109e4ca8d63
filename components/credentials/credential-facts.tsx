import { formatDate } from '../../lib/base/format.ts';
import type { CredentialDescription } from '../../lib/protocols/credentials/describe.ts';
import { Untrusted } from '../ui/text.tsx';

/** Who issued a credential, and until when it holds. */
export function IssuedBy({ credential }: { credential: CredentialDescription }) {
  const { issuerLabel, issuerName, issuerKnownBy, validUntil } = credential;
  return (
    <>
      {issuerKnownBy === 'certificate' ? 'Issued in the name of' : 'Issued by'}{' '}
      <Untrusted text={issuerLabel} />
      {issuerName && (
        <>
          , which calls itself “<Untrusted text={issuerName} />”
        </>
      )}
      {validUntil !== undefined &&
        ` · ${validUntil > Date.now() ? 'Expires' : 'Expired'} ${formatDate(validUntil)}`}
    </>
  );
}

/** What a credential says. The labels are the issuer's text too, and may repeat. */
export function CredentialFacts({
  credential: { facts },
}: {
  credential: Pick<CredentialDescription, 'facts'>;
}) {
  if (facts.length === 0) return null;
  return (
    <dl className="grid grid-cols-[fit-content(50%)_minmax(0,1fr)] gap-x-5 gap-y-1.5 text-sm">
      {[...facts.entries()].map(([place, [label, text]]) => (
        <div key={place} className="contents">
          <dt className="text-muted">
            <Untrusted text={label} />
          </dt>
          <dd>
            <Untrusted text={text} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** A credential inside a prompt or a step of a payment. */
export function CredentialPreview({ credential }: { credential: CredentialDescription }) {
  return (
    <div className="flex min-w-0 flex-col gap-2 rounded-control border border-line bg-surface p-3">
      <div>
        <p className="font-medium text-sm">
          <Untrusted text={credential.title} />
        </p>
        <p className="text-muted text-xs">
          <IssuedBy credential={credential} />
        </p>
      </div>
      <CredentialFacts credential={credential} />
    </div>
  );
}

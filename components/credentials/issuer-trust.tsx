import type { CredentialCard } from '../../lib/features/credentials/types.ts';
import { Untrusted } from '../ui/text.tsx';

const PROOFS = {
  did: "It is signed with a key of the issuer's DID.",
  metadata: "It is signed with a key that the issuer's website lists.",
  certificate: 'It is signed with a certificate.',
};

/** How far the issuer is verified. */
export function IssuerTrust({ card: { issuerKnownBy, trustedAs, usable } }: { card: CredentialCard }) {
  if (!usable) return null;
  const isCertified = issuerKnownBy === 'certificate';
  return (
    <p className="text-muted text-sm">
      <span className="font-medium">
        {trustedAs === undefined ? 'Not on your trusted list.' : 'Trusted issuer.'}
      </span>{' '}
      {PROOFS[issuerKnownBy]}
      {isCertified &&
        trustedAs === undefined &&
        ' No authority that you trust vouches for it, so anyone could have made it.'}
      {isCertified && trustedAs !== undefined && (
        <>
          {' '}
          It leads to “<Untrusted text={trustedAs} />
          ”, which you trust.
        </>
      )}
    </p>
  );
}

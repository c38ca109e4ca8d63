import type { CredentialSummary } from '../../lib/features/credentials/types.ts';
import { Untrusted } from '../ui/text.tsx';
import { CredentialPreview } from './credential-facts.tsx';

/** Exactly which credentials will go to whom. Shows nothing for none. */
export function SharedCredentials(props: { credentials: CredentialSummary[]; recipient: string }) {
  const { credentials, recipient } = props;
  if (credentials.length === 0) return null;
  return (
    <section aria-label="Credentials to share" className="flex min-w-0 flex-col gap-2">
      <p className="text-sm">
        <Untrusted text={recipient} className="font-medium" /> will get{' '}
        {credentials.length === 1
          ? 'this credential, with all that it says'
          : 'these credentials, with all that they say'}
        :
      </p>
      {credentials.map((credential) => (
        <CredentialPreview key={credential.id} credential={credential} />
      ))}
    </section>
  );
}

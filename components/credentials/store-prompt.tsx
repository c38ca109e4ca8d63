import { IdentityName } from '../apps/identity-choice.tsx';
import { PromptFrame } from '../prompts/prompt-frame.tsx';
import type { PromptProps } from '../prompts/prompt-props.ts';
import { Notice } from '../ui/feedback.tsx';
import { Details, Facts } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';
import { CredentialPreview } from './credential-facts.tsx';

export function StorePrompt({ origin, details, approve, reject }: PromptProps<'vc.store'>) {
  const { credential, validity, did, displayName } = details;
  return (
    <PromptFrame
      origin={origin}
      siteName={displayName}
      title="Keep this credential?"
      onApprove={() => approve({})}
      onReject={reject}
    >
      <p>
        It is for your identity <IdentityName did={did} />, and{' '}
        {credential.issuerKnownBy === 'certificate'
          ? 'its signature fits the certificate that it carries. Its card will say whether you trust that'
          : "its issuer's signature is right"}
        . Nobody sees it unless you choose to share it.
      </p>
      <CredentialPreview credential={credential} />
      {validity.problem && (
        <Notice tone="warning">
          <Untrusted text={validity.problem} />
        </Notice>
      )}
      <Details>
        <Facts
          items={[
            ['Issuer', <Identifier key="issuer" value={credential.issuer} label="issuer's identifier" />],
          ]}
        />
      </Details>
    </PromptFrame>
  );
}

import { useState } from 'react';
import { GrantSentence } from '../apps/grant-picker.tsx';
import { uriOf } from '../apps/grant-words.ts';
import { IdentityName } from '../apps/identity-choice.tsx';
import { TextField } from '../ui/fields.tsx';
import { Details, Facts } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';
import { PromptFrame } from './prompt-frame.tsx';
import type { PromptProps } from './prompt-props.ts';

export function NewIdentityPrompt(props: PromptProps<'did.create'>) {
  const { origin, details, approve, reject } = props;
  const [name, setName] = useState(new URL(origin).hostname);
  return (
    <PromptFrame
      origin={origin}
      siteName={details.displayName}
      title="Make a new identity for this app?"
      canApprove={name.trim() !== ''}
      onApprove={() => approve({ name })}
      onReject={reject}
    >
      <p>
        Its keys stay in your wallet. The app will know that it is yours, and will have the same permissions
        for it as for the identity that it has now.
      </p>
      <TextField
        label="Name of the new identity"
        maxLength={60}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      {details.grants.map((grant) => (
        <GrantSentence key={uriOf(grant)} grant={grant} />
      ))}
      <Details>
        <Facts items={[['Method', `did:${details.method}`]]} />
      </Details>
    </PromptFrame>
  );
}

export function SignInPrompt({ origin, details, approve, reject }: PromptProps<'did.sign'>) {
  return (
    <PromptFrame
      origin={origin}
      siteName={details.displayName}
      title="Sign in to this app?"
      onApprove={() => approve({})}
      onReject={reject}
    >
      <p>
        The app gets proof that you are <IdentityName did={details.did} />. The proof names this site, lasts
        five minutes, and gives no further access to your records or money.
      </p>
      <Details>
        <Facts
          items={[
            ['DID', <Identifier key="did" value={details.did} label="DID" />],
            ['Challenge', <Untrusted key="challenge" text={details.challenge} />],
          ]}
        />
      </Details>
    </PromptFrame>
  );
}

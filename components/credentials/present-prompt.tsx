import { useMemo, useState } from 'react';

import { formatCount } from '../../lib/base/format.ts';
import { abbreviate } from '../../lib/base/text.ts';
import type { CredentialCard } from '../../lib/features/credentials/types.ts';
import { decodeCredential } from '../../lib/protocols/credentials/credential.ts';
import { type Definition, readDefinition } from '../../lib/protocols/credentials/exchange/definition.ts';
import { describeDescriptor } from '../../lib/protocols/credentials/exchange/descriptor.ts';
import {
  answeredBy,
  chooseFewest,
  describeMissing,
  findCandidates,
} from '../../lib/protocols/credentials/exchange/match.ts';
import { IdentityName } from '../apps/identity-choice.tsx';
import { PromptFrame } from '../prompts/prompt-frame.tsx';
import type { PromptProps } from '../prompts/prompt-props.ts';
import { ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { Choice } from '../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Details } from '../ui/layout.tsx';
import { CodeBlock, Untrusted } from '../ui/text.tsx';
import { CredentialFacts, IssuedBy } from './credential-facts.tsx';
import { Lacking } from './lacking.tsx';
import { requireStillValid } from './still-valid.ts';

// The matching runs in this window. In the worker it would delay the site's other calls, and a definition
// that is slow on some credentials would then tell the site what the user holds.
function matchHere(definition: Definition, cards: CredentialCard[] = []) {
  try {
    const held = cards
      .filter(({ usable }) => usable)
      .map((card) => ({ card, credential: decodeCredential(card.jwt) }));
    const candidates = findCandidates(definition, held);
    return { candidates, suggested: chooseFewest(definition, candidates)?.map(({ held }) => held.card.id) };
  } catch (error) {
    return { candidates: [], error };
  }
}

function CredentialChoice(props: {
  card: CredentialCard;
  checked: boolean;
  onChange(checked: boolean): void;
}) {
  const { card, checked, onChange } = props;
  return (
    <li className="flex flex-col gap-2 rounded-control border border-line bg-surface p-3">
      <Choice
        label={<Untrusted text={card.title} className="font-medium" />}
        hint={<IssuedBy credential={card} />}
        checked={checked}
        onChange={({ target }) => onChange(target.checked)}
      />
      <CredentialFacts credential={card} />
    </li>
  );
}

export function PresentPrompt({ origin, details, approve, reject }: PromptProps<'vc.present'>) {
  const { did, displayName } = details;
  const wallet = useWallet();
  const cards = useWalletQuery('credential.list', { did });
  const definition = useMemo(() => readDefinition(details.definition), [details.definition]);
  const { candidates, suggested, error } = useMemo(
    () => matchHere(definition, cards.data),
    [definition, cards.data],
  );
  const [ticked, setTicked] = useState<string[]>();
  const picked = candidates.filter(({ held }) => (ticked ?? suggested)?.includes(held.card.id));
  const ids = picked.map(({ held }) => held.card.id);
  const isEnough = answeredBy(definition, picked) !== undefined;

  async function share(): Promise<void> {
    setTicked(ids);
    await requireStillValid(wallet, did, ids);
    await approve({ credentialIds: ids });
  }

  return (
    <PromptFrame
      origin={origin}
      siteName={displayName}
      title="Share credentials with this app?"
      approveLabel="Share"
      canApprove={isEnough && cards.isSuccess}
      onApprove={share}
      onReject={reject}
    >
      {definition.purpose && (
        <p>
          Its reason: “<Untrusted text={abbreviate(definition.purpose, 300)} />”
        </p>
      )}
      <ErrorNotice error={error} />
      <Loaded query={cards}>
        {() =>
          suggested ? (
            <>
              <p>
                It asks your identity <IdentityName did={did} /> for:{' '}
                <Untrusted
                  text={definition.input_descriptors.map(describeDescriptor).join('; ') || 'no credential'}
                />
              </p>
              <ul aria-label="Your credentials that fit" className="flex flex-col gap-2">
                {candidates.map(({ held: { card } }) => (
                  <CredentialChoice
                    key={card.id}
                    card={card}
                    checked={ids.includes(card.id)}
                    onChange={(checked) =>
                      setTicked(checked ? [...ids, card.id] : ids.filter((id) => id !== card.id))
                    }
                  />
                ))}
              </ul>
              <p role="status" className="text-muted">
                {isEnough
                  ? `${origin} will get ${formatCount(ids.length, 'credential')} in full, and learn nothing about your others.`
                  : 'Tick more to meet the request, or reject it.'}
              </p>
            </>
          ) : (
            <>
              <Lacking missing={describeMissing(definition, candidates)}>
                It asks for what you do not have:
              </Lacking>
              <p className="text-muted">When you reject, the app is not told why.</p>
            </>
          )
        }
      </Loaded>
      <Details>
        <CodeBlock value={details.definition} />
      </Details>
    </PromptFrame>
  );
}

import { useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import type { Duration } from '../../lib/features/apps/permissions/lifetimes.ts';
import type { AnswerOf } from '../../lib/features/prompts/types.ts';
import { GrantPicker, PublishChoice } from '../apps/grant-picker.tsx';
import { uriOf } from '../apps/grant-words.ts';
import { IdentityName, IdentityOptions } from '../apps/identity-choice.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { Select, TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { PinDisplay } from './pin-display.tsx';
import { PromptFrame } from './prompt-frame.tsx';
import type { PromptProps } from './prompt-props.ts';
import { OpennessNote, ReplacementNote } from './protocol-notes.tsx';
import { useReplacements } from './use-replacements.ts';

const NEW_IDENTITY = 'new';

const DURATION_LABELS: Record<Duration, string> = {
  visit: 'This visit',
  day: 'A day',
  month: '30 days',
  forever: 'Until revoked',
};

export function ConnectPrompt({ origin, details, approve, reject }: PromptProps<'connect'>) {
  const { connectedDid, definitions } = details;
  const active = useWalletQuery('identity.active');
  const [picked, setPicked] = useState(connectedDid);
  const [newName, setNewName] = useState(new URL(origin).hostname);
  const [grants, setGrants] = useState(details.grants);
  const [mayPublish, setMayPublish] = useState(true);
  const [duration, setDuration] = useState<Duration>('forever');
  const choice = picked ?? active.data?.did ?? NEW_IDENTITY;
  const did = choice === NEW_IDENTITY ? undefined : choice;
  const { replacements, isKnown, error } = useReplacements(did, definitions, grants);

  const answer: AnswerOf<'connect'> = {
    identity: did ? { did } : { newName },
    grants,
    mayPublish,
    duration,
    replaces: replacements.map(({ installed }) => installed),
  };

  return (
    <PromptFrame
      origin={origin}
      siteName={details.displayName}
      title={connectedDid ? 'Give this app more access?' : 'Connect this app?'}
      canApprove={active.isSuccess && isKnown && Boolean(did ?? newName.trim())}
      onApprove={() => approve(answer)}
      onReject={reject}
    >
      <PinDisplay pin={details.pin}>Approve only if the app shows this PIN too.</PinDisplay>
      <ErrorNotice error={active.error ?? error} />
      {connectedDid ? (
        <p>
          It is connected to <IdentityName did={connectedDid} />.
        </p>
      ) : (
        <div className="grid grid-cols-2 gap-3">
          <Select label="Identity" value={choice} onChange={({ target }) => setPicked(target.value)}>
            <IdentityOptions />
            <option value={NEW_IDENTITY}>A new one for this app</option>
          </Select>
          <Select
            label="For how long"
            value={duration}
            onChange={({ target }) => setDuration(target.value as Duration)}
          >
            {Object.entries(DURATION_LABELS).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </Select>
        </div>
      )}
      {duration === 'visit' && (
        <p className="text-muted text-xs">The visit ends when you close the app’s tab.</p>
      )}
      {active.isSuccess && !did && (
        <TextField
          label="Name of the new identity"
          maxLength={60}
          value={newName}
          onChange={({ target }) => setNewName(target.value)}
        />
      )}
      {!connectedDid && (
        <>
          <p>
            It will know this identity and keep records of its own.
            {grants.length > 0 &&
              ` It also asks for ${formatCount(grants.length, 'set')} of your records, below.`}
          </p>
          <PublishChoice checked={mayPublish} onChange={setMayPublish} />
        </>
      )}
      {replacements.map((replacement) => (
        <ReplacementNote key={replacement.proposed.protocol} replacement={replacement} />
      ))}
      <GrantPicker
        offered={details.grants}
        chosen={grants}
        onChange={setGrants}
        noteFor={(grant) => (
          <OpennessNote definition={definitions.find(({ protocol }) => protocol === uriOf(grant))} />
        )}
      />
    </PromptFrame>
  );
}

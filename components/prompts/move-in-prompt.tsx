import { useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import { GrantSentence } from '../apps/grant-picker.tsx';
import { uriOf } from '../apps/grant-words.ts';
import { IdentityName } from '../apps/identity-choice.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Choice, TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Details } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { PinDisplay } from './pin-display.tsx';
import { PromptFrame } from './prompt-frame.tsx';
import type { PromptProps } from './prompt-props.ts';
import { OpennessNote } from './protocol-notes.tsx';

const hostsOf = (servers: string[]): string => servers.map((server) => new URL(server).host).join(', ');

function ServerChange({ from, to, keepsOld }: { from: string[]; to: string[]; keepsOld: boolean }) {
  const old = <Untrusted text={hostsOf(from)} />;
  if (to.length > 0) {
    return (
      <p>
        It will be backed up on <Untrusted text={hostsOf(to)} />
        {from.length > 0 && (
          <>
            , {keepsOld ? 'and on' : 'in place of'} {old}
          </>
        )}
        .
      </p>
    );
  }
  if (keepsOld) return <p>Its only backup server will be {old}.</p>;
  return <p>You have no backup server, so it will be on this device only until you add one.</p>;
}

export function MoveInPrompt({ origin, details, approve, reject }: PromptProps<'moveIn'>) {
  const { did, grants, definitions, recordCount } = details;
  const identities = useWalletQuery('identity.list');
  const active = useWalletQuery('identity.active');
  const [name, setName] = useState(`From ${new URL(origin).hostname}`.slice(0, 60));
  const [keepsOldServers, setKeepsOldServers] = useState(false);
  const isLoaded = identities.isSuccess && active.isSuccess;
  const isNew = !identities.data?.some((identity) => identity.did === did);
  const servers = active.data?.servers ?? [];
  const oldServers = details.oldServers.filter((server) => !servers.includes(server));

  return (
    <PromptFrame
      origin={origin}
      siteName={details.displayName}
      title="Move this app’s identity into your wallet?"
      approveLabel="Move in"
      canApprove={isLoaded && Boolean(name.trim())}
      onApprove={() => approve({ name, keepsOldServers })}
      onReject={reject}
    >
      <PinDisplay pin={details.pin}>Approve only if the app shows this PIN too.</PinDisplay>
      <ErrorNotice error={identities.error ?? active.error} />
      <Notice tone="warning">
        This site has known the identity’s key, and keeps its copy. It can always act as this identity, even
        if you revoke it. Use the identity for this app only, and never for money or credentials.
      </Notice>
      <p>
        The app says that it has {formatCount(recordCount, 'record')} to hand over. Nothing is deleted from
        the site, and it gains nothing on your other identities.
      </p>
      {isLoaded && !isNew && (
        <p>
          You have this identity already, as <IdentityName did={did} />. Only missing records are added.
        </p>
      )}
      {isLoaded && isNew && (
        <>
          <TextField
            label="Name of the identity"
            maxLength={60}
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
          <ServerChange from={oldServers} to={servers} keepsOld={keepsOldServers} />
          {oldServers.length > 0 && (
            <Choice
              label="Keep its old server too"
              hint="Only if that server still runs."
              checked={keepsOldServers}
              onChange={({ target }) => setKeepsOldServers(target.checked)}
            />
          )}
        </>
      )}
      <p>The app stays connected to it until you revoke that, with its own records, which it may publish.</p>
      {grants.map((grant) => (
        <div
          key={`${'protocol' in grant} ${uriOf(grant)}`}
          className="rounded-control border border-line bg-surface p-3"
        >
          <GrantSentence grant={grant} />
          <OpennessNote definition={definitions.find(({ protocol }) => protocol === uriOf(grant))} />
        </div>
      ))}
      <Details summary="Details">
        <Untrusted text={did} className="break-all font-mono text-xs" />
      </Details>
    </PromptFrame>
  );
}

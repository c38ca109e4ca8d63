import { useState } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import type { SetupStatus } from '../../../lib/features/recovery/setup.ts';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/feedback.tsx';
import { Form, TextArea, TextField } from '../../ui/fields.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { GateFrame } from '../../vault/gate-frame.tsx';
import { StartOver } from '../../vault/start-over.tsx';
import { RestoreFromFile } from '../restore-from-file.tsx';

const WORDING = {
  create: {
    frame: {
      progress: 'Step 4 of 4',
      title: 'Name your identity and back it up',
      description: 'An identity is who you are to an app or a payment provider. You can add more later.',
    },
    serverHint:
      'A DWN server’s address, or your invitation to one. It keeps a copy of your data, and syncs your devices.',
    submit: 'Finish setup',
  },
  restore: {
    frame: {
      progress: 'Step 2 of 2',
      title: 'Find your identities',
      description:
        'The wallet looks up the identities of your phrase, and fetches their data from their backup servers.',
    },
    serverHint:
      'Its address, or your invitation. Needed when none of your devices has been online for some hours, or the relays do not answer.',
    submit: 'Restore',
  },
};

const SALVAGE = {
  title: 'Get your data back',
  description:
    "The browser has lost the wallet's data, but not its recovery phrase. Fetch the data from your backup servers, or use a backup file.",
};

/** Nothing is published or looked up before this step ends. A setup link may fill its fields in. */
export function ServersStep({
  setup: { kind, choices, problem, defaultRelays, canStartOver, isSalvage },
}: {
  setup: SetupStatus;
}) {
  const [link] = useSearchParams();
  const [, navigate] = useLocation();
  const linkedRelays = link.getAll('relay');
  const [name, setName] = useState(choices?.name ?? 'Personal');
  const [server, setServer] = useState(choices?.server ?? link.get('server') ?? '');
  const [relays, setRelays] = useState(
    (choices?.relays ?? (linkedRelays.length > 0 ? linkedRelays : defaultRelays)).join('\n'),
  );
  const finish = useWalletAction('setup.finish', () => {
    const providers = new URLSearchParams(link.getAll('provider').map((did) => ['add', did]));
    if (link.size > 0) navigate(providers.size > 0 ? `/providers?${providers}` : '/', { replace: true });
  });
  const [hasFile, setHasFile] = useState(false);
  const wording = WORDING[kind];

  if (hasFile) return <RestoreFromFile hasVault onBack={() => setHasFile(false)} />;
  return (
    <GateFrame {...(isSalvage ? SALVAGE : wording.frame)}>
      <Form onSubmit={() => finish.mutate({ name, server, relays: relays.split(/[\s,;]+/).filter(Boolean) })}>
        {!choices && (link.has('server') || link.has('relay')) && (
          <Notice>The link that you opened filled in these addresses. Check them before you go on.</Notice>
        )}
        {kind === 'create' && (
          <TextField
            autoFocus
            label="Identity name"
            hint="It is never published."
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
        )}
        <TextField
          autoFocus={kind === 'restore'}
          label="Backup server (optional)"
          inputMode="url"
          placeholder="https://dwn.example.org"
          hint={wording.serverHint}
          value={server}
          onChange={(event) => setServer(event.target.value)}
        />
        {kind === 'create' && !server.trim() && (
          <Notice tone="warning">
            With no backup server, your records and payment history stay in this browser only, and your
            recovery phrase cannot bring them back. You can add a server at any time.
          </Notice>
        )}
        <details open={linkedRelays.length > 0 || Boolean(problem)} className="text-sm">
          <summary className="w-fit rounded text-muted hover:text-ink">Advanced</summary>
          <div className="mt-3">
            <TextArea
              rows={2}
              label="did:dht relays"
              hint="One on each line. They publish your identity's public keys and server address, so that others can find them."
              value={relays}
              onChange={(event) => setRelays(event.target.value)}
            />
          </div>
        </details>
        <ErrorNotice error={finish.error ?? (finish.isPending ? undefined : problem)} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={finish.isPending}>
            {wording.submit}
          </Button>
          {kind === 'restore' && <Button onClick={() => setHasFile(true)}>Use a backup file</Button>}
          {canStartOver && <StartOver />}
        </ButtonRow>
      </Form>
    </GateFrame>
  );
}

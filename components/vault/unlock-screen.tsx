import { useMutation } from '@tanstack/react-query';
import { Fingerprint } from 'lucide-react';
import { useEffect, useState } from 'react';
import { SECOND } from '../../lib/base/time.ts';
import type { Input, Result } from '../../lib/wallet/client.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Form, TextField } from '../ui/fields.tsx';
import { useNow } from '../ui/hooks/use-now.ts';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { GateFrame } from './gate-frame.tsx';
import { readPasskeySecret } from './passkey.ts';
import { FORGOTTEN_PASSWORD, ResetPassword } from './reset-password.tsx';
import { StartOver } from './start-over.tsx';

type Status = Extract<Result<'vault.status'>, { retryAt: number }>;

const FORGOT_ROUTE = '/?forgot';

function Countdown({ until }: { until: number }) {
  useNow(SECOND / 4);
  const seconds = Math.ceil((until - Date.now()) / SECOND);
  if (seconds <= 0) return null;
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  return (
    <Notice tone="warning">
      Too many wrong passwords. You can try again in <span role="timer">{clock}</span>.
    </Notice>
  );
}

function UnsentChanges() {
  const count = useWalletQuery('sync.unsent').data;
  if (!count) return null;
  return (
    <Notice>
      {count === 1 ? '1 change has' : `${count.toLocaleString()} changes have`} not reached your backup yet.
      Unlock the wallet to finish syncing.
    </Notice>
  );
}

export function UnlockScreen({ status, surface }: { status: Status; surface: string }) {
  const wallet = useWallet();
  const [typed, setTyped] = useState('');
  const [isForgotten, setForgotten] = useState(location.hash === `#${FORGOT_ROUTE}`);
  // Left in the address, it would bring the phrase form back at every later lock.
  useEffect(() => {
    if (location.hash === `#${FORGOT_ROUTE}`) location.replace('#/');
  }, []);
  const unlock = useMutation({
    mutationFn: async (secret: () => Promise<Input<'vault.unlock'>>) =>
      wallet.call('vault.unlock', await secret()),
    onError: () => setTyped(''),
  });
  const { passkey, pin } = status;

  if (isForgotten) {
    return (
      <ResetPassword {...FORGOTTEN_PASSWORD} onBack={() => setForgotten(false)}>
        {status.setup?.canStartOver && <StartOver />}
      </ResetPassword>
    );
  }
  return (
    <GateFrame
      title="Unlock your wallet"
      description={
        pin === 'needsPassword' && 'Your wallet PIN works again once you have given your password.'
      }
    >
      <UnsentChanges />
      <Form onSubmit={() => typed && unlock.mutate(async () => ({ passwordOrPin: typed }))}>
        <TextField
          autoFocus
          type="password"
          label={pin === 'ready' ? 'Password or wallet PIN' : 'Password'}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <ErrorNotice error={unlock.error} />
        <Countdown until={status.retryAt} />
        <Button type="submit" variant="primary" busy={unlock.isPending || unlock.isSuccess}>
          Unlock
        </Button>
        {passkey && (
          <Button
            icon={Fingerprint}
            disabled={unlock.isPending}
            onClick={() => unlock.mutate(async () => ({ prfOutput: await readPasskeySecret(passkey) }))}
          >
            Use your passkey
          </Button>
        )}
        {surface === 'dashboard' ? (
          <Button variant="quiet" onClick={() => setForgotten(true)}>
            I forgot my password
          </Button>
        ) : (
          <ButtonLink variant="quiet" href={FORGOT_ROUTE}>
            I forgot my password
          </ButtonLink>
        )}
      </Form>
    </GateFrame>
  );
}

import { type ComponentType, type ReactNode, useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Select } from '../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { HAS_PASSKEYS, LOCKS_WITH_SCREEN } from './browser-abilities.ts';
import {
  ChangePasswordDialog,
  PasskeyDialog,
  PhraseDialog,
  PinDialog,
  type SecurityDialogProps,
} from './security-dialogs.tsx';

const AUTO_LOCK_MINUTES = [1, 5, 15, 30, 60, 240];
const APP_INPUT_HOURS = [1, 2, 4, 8];

const OTHER_LOCKS = LOCKS_WITH_SCREEN
  ? 'It also locks with your screen, and when the browser closes.'
  : 'It also locks when the browser closes. Firefox does not tell it when your screen locks.';

function AutoLock({ minutes }: { minutes: number }) {
  const set = useWalletAction('vault.setAutoLock');
  return (
    <Select
      label="Lock when I have not used the wallet for"
      hint={`${OTHER_LOCKS} Syncing, and what apps do by themselves, do not keep it open.`}
      error={set.error?.message}
      value={minutes}
      onChange={(event) => set.mutate({ minutes: Number(event.target.value) })}
    >
      {AUTO_LOCK_MINUTES.map((choice) => (
        <option key={choice} value={choice}>
          {choice < 60 ? formatCount(choice, 'minute') : formatCount(choice / 60, 'hour')}
        </option>
      ))}
    </Select>
  );
}

function AppInputBound({ minutes }: { minutes: number }) {
  const set = useWalletAction('vault.setAppInputBound');
  return (
    <Select
      label="Stay unlocked while I type or click in a connected app"
      hint="Counted from when you last used the wallet itself."
      error={set.error?.message}
      value={minutes}
      onChange={(event) => set.mutate({ minutes: Number(event.target.value) })}
    >
      <option value={0}>No</option>
      {APP_INPUT_HOURS.map((hours) => (
        <option key={hours} value={hours * 60}>
          For up to {formatCount(hours, 'hour')}
        </option>
      ))}
    </Select>
  );
}

export function SecuritySettings() {
  const { data: status } = useWalletQuery('vault.status');
  const [view, setView] = useState<{ Dialog?: ComponentType<SecurityDialogProps>; outcome?: string }>({});
  const removePin = useWalletAction('vault.removePin', () =>
    setView({ outcome: 'Your wallet PIN is removed.' }),
  );
  const removePasskey = useWalletAction('vault.removePasskey', () =>
    setView({ outcome: 'Your passkey no longer unlocks the wallet.' }),
  );
  if (status?.state !== 'unlocked') return null;

  const button = (label: string, onClick: () => void): ReactNode => (
    <Button small onClick={onClick}>
      {label}
    </Button>
  );
  const opener = (label: string, Dialog: ComponentType<SecurityDialogProps>): ReactNode =>
    button(label, () => setView({ Dialog }));

  return (
    <Card title="Security">
      <List label="Security">
        <ListRow
          title="Recovery phrase"
          subtitle="Brings your wallet back on any device."
          trailing={opener('Show phrase', PhraseDialog)}
        />
        <ListRow
          title="Password"
          subtitle="Protects the wallet in this browser."
          trailing={opener('Change password', ChangePasswordDialog)}
        />
        <ListRow
          title="Wallet PIN"
          subtitle="Six digits for unlocking and for confirming payments."
          trailing={
            status.pin === 'none'
              ? opener('Set a PIN', PinDialog)
              : button('Remove PIN', () => removePin.mutate(undefined))
          }
        />
        {(HAS_PASSKEYS || status.passkey) && (
          <ListRow
            title="Passkey"
            subtitle="Unlock with your fingerprint, face or security key."
            trailing={
              status.passkey
                ? button('Remove passkey', () => removePasskey.mutate(undefined))
                : opener('Add a passkey', PasskeyDialog)
            }
          />
        )}
      </List>
      {view.outcome && <Notice tone="success">{view.outcome}</Notice>}
      <ErrorNotice error={removePin.error ?? removePasskey.error} />
      <AutoLock minutes={status.autoLockMinutes} />
      <AppInputBound minutes={status.appInputMinutes} />
      {view.Dialog && <view.Dialog onClose={(outcome) => setView({ outcome })} />}
    </Card>
  );
}

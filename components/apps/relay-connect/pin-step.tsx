import { useLocation } from 'wouter';
import { PinDisplay } from '../../prompts/pin-display.tsx';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card } from '../../ui/layout.tsx';
import { ClaimedName, relayAppRoute } from '../relay-apps.tsx';
import type { RelayRequest } from './request-review.tsx';

export function PinStep({
  name,
  answered,
}: {
  name: string;
  answered: NonNullable<RelayRequest['answered']>;
}) {
  const [, navigate] = useLocation();
  const confirm = useWalletAction('connect.confirm', () => navigate(relayAppRoute(answered.delegateDid)));
  const cancel = useWalletAction('connect.revoke', () => navigate('/apps'));
  const apps = useWalletQuery('connect.apps').data;
  if (apps?.every((app) => app.delegateDid !== answered.delegateDid || !app.isActive)) {
    return (
      <Notice tone="warning">
        This app’s access has been revoked. To connect it, get a new link from the app.
      </Notice>
    );
  }
  return (
    <Card title={<ClaimedName name={name} />} description="One step is left.">
      <PinDisplay pin={answered.pin}>Type this PIN into the app. Tell it to nobody else.</PinDisplay>
      <p className="text-sm">
        Then confirm here. If the wallet hears nothing within ten minutes, it revokes the app’s access.
      </p>
      <ErrorNotice error={confirm.error ?? cancel.error} />
      <ButtonRow>
        <Button variant="primary" busy={confirm.isPending} onClick={() => confirm.mutate(answered)}>
          The app is connected
        </Button>
        <Button busy={cancel.isPending} onClick={() => cancel.mutate(answered)}>
          It did not work
        </Button>
      </ButtonRow>
    </Card>
  );
}

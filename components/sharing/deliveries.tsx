import type { ShownDelivery } from '../../lib/features/sharing/methods.ts';
import { Button } from '../ui/button.tsx';
import { Badge, ErrorNotice, type Tone } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Person } from './person.tsx';

const STATES: Record<ShownDelivery['state'], { label: string; tone: Tone }> = {
  waiting: { label: 'Not delivered yet', tone: 'warning' },
  delivered: { label: 'Delivered', tone: 'success' },
  refused: { label: 'Not delivered', tone: 'danger' },
};

export function DeliveryBadge({ state }: Pick<ShownDelivery, 'state'>) {
  return <Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>;
}

type Shown = ShownDelivery & { isOutdated?: boolean };

function DeliveryRow({
  did,
  delivery,
  namesRecord,
}: {
  did: string;
  delivery: Shown;
  namesRecord?: boolean;
}) {
  const { recordId, target, state, reason, isKept, isOutdated, type, origin } = delivery;
  const actions = {
    retry: useWalletAction('sharing.retry'),
    stop: useWalletAction('sharing.stop'),
    dismiss: useWalletAction('sharing.dismiss'),
  };
  const button = (name: keyof typeof actions, label: string) => (
    <Button
      small
      busy={actions[name].isPending}
      onClick={() => actions[name].mutate({ did, recordId, target })}
    >
      {label}
    </Button>
  );
  return (
    <li className="flex flex-col gap-2 py-3 text-sm">
      <div className="flex flex-wrap items-center gap-2">
        <div className="min-w-0 flex-1 basis-48">
          {namesRecord && <Untrusted text={`${type}, from ${origin}, `} />}
          {namesRecord ? 'to ' : 'To '}
          <Person did={did} person={target} />
          {isOutdated && (
            <span className="block text-muted text-xs">
              An earlier version. The app has not sent this one.
            </span>
          )}
          {reason && <Untrusted text={reason} className="block text-muted text-xs" />}
        </div>
        <DeliveryBadge state={state} />
        {state !== 'delivered' && isKept && button('retry', 'Try again')}
        {state === 'waiting' && button('stop', 'Stop trying')}
        {state === 'refused' && namesRecord && button('dismiss', 'Dismiss')}
      </div>
      <ErrorNotice error={Object.values(actions).find(({ error }) => error)?.error} />
    </li>
  );
}

export function Deliveries({
  deliveries,
  ...props
}: {
  did: string;
  deliveries: Shown[];
  namesRecord?: boolean;
}) {
  return (
    <ul aria-label="Deliveries" className="-my-2 divide-y divide-line">
      {deliveries.map((delivery) => (
        <DeliveryRow key={`${delivery.recordId} ${delivery.target}`} delivery={delivery} {...props} />
      ))}
    </ul>
  );
}

const MOST_SHOWN = 20;

/** What has not reached other people. It shows nothing when all has. */
export function Undelivered({ did }: { did: string }) {
  const deliveries = useWalletQuery('sharing.undelivered', { did }).data ?? [];
  if (deliveries.length === 0) return null;
  const count =
    deliveries.length > MOST_SHOWN
      ? ` These are the first ${MOST_SHOWN} of ${deliveries.length.toLocaleString()}.`
      : '';
  return (
    <Card
      title="Not delivered"
      description={`What apps have sent to other people from this device, and has not arrived.${count}`}
    >
      <Deliveries did={did} deliveries={deliveries.slice(0, MOST_SHOWN)} namesRecord />
    </Card>
  );
}

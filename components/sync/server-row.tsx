import { useState } from 'react';
import { formatBytes, formatCount } from '../../lib/base/format.ts';
import type { ServerStatus } from '../../lib/features/sync/status.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Badge, Notice, Progress, type Tone } from '../ui/feedback.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Facts } from '../ui/layout.tsx';
import { RelativeTime, Untrusted } from '../ui/text.tsx';
import type { ServerTask } from './add-server-dialog.tsx';
import { LimitNotices } from './limit-notices.tsx';
import { ProblemList } from './problem-list.tsx';
import { OtherLineNotice, RegistrationProgress } from './server-offer.tsx';

/** A few changes pass too quickly for a bar. */
const WORTH_A_PROGRESS_BAR = 20;

const CONNECTIONS: Record<ServerStatus['connection'], [label: string, tone: Tone]> = {
  live: ['Connected', 'success'],
  polling: ['Checking regularly', 'success'],
  connecting: ['Connecting', 'neutral'],
  offline: ['Not connected', 'danger'],
  needsTerms: ['Waiting for you', 'warning'],
  needsInvitation: ['Waiting for you', 'warning'],
  rateLimited: ['Asked to wait', 'warning'],
};

function waitingText({ toSend, toFetch }: ServerStatus): string {
  const parts = [
    toSend > 0 && `${formatCount(toSend, 'change')} to send`,
    toFetch > 0 && `${formatCount(toFetch, 'change')} to fetch`,
  ];
  return parts.filter(Boolean).join(', ') || 'Nothing';
}

function Activity({ status }: { status: ServerStatus }) {
  const { registering, error, isFirstSync, total, toSend, toFetch } = status;
  if (registering !== undefined) return <RegistrationProgress share={registering} />;
  if (error || (!isFirstSync && total < WORTH_A_PROGRESS_BAR)) return null;
  const done = total - toSend - toFetch;
  const count = total > 0 ? `: ${done.toLocaleString()} of ${total.toLocaleString()}` : '…';
  return (
    <Progress
      label={`${isFirstSync ? 'First sync' : 'Copying'}${count}`}
      done={done}
      total={total || undefined}
    />
  );
}

interface RowProps {
  status: ServerStatus;
  isOnlyOne: boolean;
}

function RemoveDialog({ status, isOnlyOne, onClose }: RowProps & { onClose(): void }) {
  const { did, server, toFetch, problems, isFirstSync } = status;
  const remove = useWalletAction('sync.removeServer', onClose);
  const mayHoldMore = isFirstSync || toFetch > 0 || problems.some(({ direction }) => direction === 'fetch');
  return (
    <ConfirmDialog
      title="Stop using this server?"
      confirmLabel="Remove the server"
      action={remove}
      onConfirm={() => remove.mutate({ did, server })}
      onClose={onClose}
    >
      <Untrusted text={server} /> keeps what it has, and gets nothing new. Your records stay on this device.
      {isOnlyOne && ' It is this identity’s only server, so nothing will be backed up.'}
      {mayHoldMore && ' It may hold records that this device does not have yet.'}
    </ConfirmDialog>
  );
}

export function ServerRow({ status, isOnlyOne, onTask }: RowProps & { onTask(task: ServerTask): void }) {
  const { server, connection, error, succeededAt, maxRecordSize, quota, leavingFor, otherLine } = status;
  const [isRemoving, setRemoving] = useState(false);
  const [label, tone] = CONNECTIONS[connection];
  const reviewTerms = connection === 'needsTerms' && (
    <Button small onClick={() => onTask({ address: server })}>
      Review the terms
    </Button>
  );
  const enterInvitation = connection === 'needsInvitation' && (
    <Button small onClick={() => onTask({ needsInvitation: true })}>
      Enter an invitation
    </Button>
  );
  return (
    <li className="flex flex-col gap-3 py-4">
      <div className="flex items-start justify-between gap-3">
        <h3 className="min-w-0 break-all font-medium text-sm">
          <Untrusted text={server} />
        </h3>
        <Badge tone={tone}>{label}</Badge>
      </div>
      <Facts
        items={[
          ['Last synced', succeededAt ? <RelativeTime key="time" moment={succeededAt} /> : 'Never'],
          ['Waiting', waitingText(status)],
          ['Largest record', maxRecordSize && formatBytes(maxRecordSize)],
          ['Room for each identity', quota && formatBytes(quota)],
        ]}
      />
      <Activity status={status} />
      {error && (
        <Notice tone="warning" action={reviewTerms || enterInvitation}>
          <Untrusted text={error} /> Your changes are safe on this device
          {reviewTerms ? '.' : ', and the wallet keeps trying.'}
        </Notice>
      )}
      <LimitNotices status={status} />
      {otherLine && <OtherLineNotice name={otherLine} />}
      {leavingFor && (
        <Notice>
          Moving to <Untrusted text={leavingFor} />. This server is dropped once everything has been copied
          there.
          {error &&
            (status.isFirstSync || status.toFetch > 0 || status.problemCount > 0
              ? ' It may hold records that this device lacks. If it is gone for good, remove it to end the move.'
              : ' If it stays silent, the move ends with what this device holds.')}
        </Notice>
      )}
      <ProblemList status={status} />
      <ButtonRow>
        <Button small onClick={() => onTask({ replaces: server })}>
          Move to another server
        </Button>
        <Button small variant="quiet" onClick={() => setRemoving(true)}>
          Remove
        </Button>
      </ButtonRow>
      {isRemoving && (
        <RemoveDialog status={status} isOnlyOne={isOnlyOne} onClose={() => setRemoving(false)} />
      )}
    </li>
  );
}

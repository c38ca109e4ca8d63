import { formatBytes } from '../../lib/base/format.ts';
import type { ServerStatus } from '../../lib/features/sync/status.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Notice } from '../ui/feedback.tsx';

const WHY_NOT_LIVE: Record<NonNullable<ServerStatus['notLiveBecause']>, string> = {
  tooManySubscriptions: 'This server gives live updates to only so many identities of one device.',
  // A browser does not show why a WebSocket was refused.
  noSocket: 'This server has no live connection free, or something on the way blocks it.',
};

/** The limits of a server that hold sync up at the moment. */
export function LimitNotices({ status }: { status: ServerStatus }) {
  const { isFull, quota, isSlowed, notLiveBecause, hasOversized } = status;
  const review = (
    <ButtonLink small href="/records">
      Review your records
    </ButtonLink>
  );
  return (
    <>
      {isFull && (
        <Notice tone="warning" action={review}>
          This server is full{quota ? `: it keeps ${formatBytes(quota)} for each identity` : ''}. What does
          not fit is safe on this device, and is sent once there is room. Delete records, ask the operator for
          more room, or move to another server.
        </Notice>
      )}
      {hasOversized && (
        <Notice tone="warning">
          A record that is too large for this server is safe on this device, and is sent once the operator
          raises the limit. You can also move to another server.
        </Notice>
      )}
      {isSlowed && (
        <Notice>
          This server limits how fast it takes requests. Sync goes on at the pace that it asks for.
        </Notice>
      )}
      {notLiveBecause && (
        <Notice>
          {WHY_NOT_LIVE[notLiveBecause]} Your records are still synced, but changes from other devices take up
          to a minute. The wallet keeps trying.
        </Notice>
      )}
    </>
  );
}

import { useMutation, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { formatBytes, formatCount } from '../../lib/base/format.ts';
import { useErasing, WHERE_FROM } from '../records/erase-dialog.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/feedback.tsx';
import { Choice } from '../ui/fields.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { IdentityName } from './identity-choice.tsx';

interface RevokeProps {
  origin: string;
  /** All that the app is connected to. */
  dids: string[];
  /** The one of them that it loses. Without it, all. */
  only?: string;
  onClose(): void;
}

export function RevokeDialog({ origin, dids, only, onClose }: RevokeProps) {
  const wallet = useWallet();
  const { erase, progress } = useErasing();
  const [alsoErases, setAlsoErases] = useState(false);
  const losing = only ? [only] : dids;
  const { data: usages = [], refetch } = useQuery({
    queryKey: ['recordsOfRevokedApp', origin, losing],
    queryFn: () =>
      Promise.all(
        losing.map(async (did) => ({
          did,
          ...(await wallet.call('recordList.usage', { did, source: { kind: 'app', origin } })),
          followed: (await wallet.call('sharing.followed', { did, origin })).records,
          waiting: (await wallet.call('sharing.undelivered', { did })).filter(
            (delivery) => delivery.origin === origin && delivery.state === 'waiting',
          ).length,
        })),
      ),
    gcTime: 0,
  });
  const action = useMutation({
    // The records go first: once the app is revoked, nothing says which were its own, so a break could not be made good.
    async mutationFn() {
      for (const { did, ids } of alsoErases ? usages : []) await erase(did, ids);
      await wallet.call('app.revoke', { origin, did: only });
    },
    onSuccess: onClose,
    onError: () => refetch(),
  });
  const count = usages.reduce((sum, { ids }) => sum + ids.length, 0);
  const total = (name: 'bytes' | 'followed' | 'waiting'): number =>
    usages.reduce((sum, usage) => sum + usage[name], 0);
  return (
    <ConfirmDialog
      title={`Revoke this app${only ? ' for one identity' : ''}?`}
      confirmLabel="Revoke"
      action={action}
      onConfirm={() => action.mutate()}
      onClose={onClose}
    >
      <div className="flex flex-col gap-3">
        <p>
          {only ? (
            <>
              {origin} loses its access to <IdentityName did={only} /> at once. It stays connected to your
              other {dids.length > 2 ? 'identities' : 'identity'}.
            </>
          ) : (
            `${origin} loses its access at once.`
          )}{' '}
          {!alsoErases && 'The records that it wrote stay in your wallet.'}
        </p>
        {total('waiting') > 0 && (
          <Notice tone="warning">
            The wallet stops trying to deliver {formatCount(total('waiting'), 'message')} that this app sent
            to other people.
          </Notice>
        )}
        {total('followed') > 0 && (
          <p>
            Its copy of {formatCount(total('followed'), 'record')} from other people is dropped. They keep
            theirs.
          </p>
        )}
        {count > 0 && (
          <Choice
            label={`First delete the ${formatCount(count, 'record')} that it can reach (${formatBytes(total('bytes'))})`}
            checked={alsoErases}
            onChange={({ target }) => setAlsoErases(target.checked)}
          />
        )}
        {alsoErases && <p>They go {WHERE_FROM} That includes what other apps wrote in the same protocols.</p>}
        {progress}
      </div>
    </ConfirmDialog>
  );
}

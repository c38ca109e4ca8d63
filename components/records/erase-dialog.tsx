import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { WalletError } from '../../lib/base/errors.ts';
import { formatCount } from '../../lib/base/format.ts';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Progress } from '../ui/feedback.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';

const ROWS_PER_CALL = 100;

export const WHERE_FROM =
  'from this device, your backup servers and your other devices. This cannot be undone.';

/** Deletes rows a batch at a time. It throws if some had changed meanwhile, and so were kept. */
export function useErasing() {
  const wallet = useWallet();
  const [progress, setProgress] = useState<{ done: number; total: number }>();
  async function erase(did: string, ids: number[]): Promise<void> {
    let deleted = 0;
    for (let done = 0; done < ids.length; done += ROWS_PER_CALL) {
      setProgress({ done, total: ids.length });
      deleted += await wallet.call('record.deleteRows', { did, ids: ids.slice(done, done + ROWS_PER_CALL) });
    }
    setProgress(undefined);
    if (deleted === ids.length) return;
    throw new WalletError(
      'unavailable',
      `Deleted ${deleted.toLocaleString()} of ${ids.length.toLocaleString()}. The others were changed or deleted meanwhile, and what was changed is kept.`,
    );
  }
  return { erase, progress: progress && <Progress label="Deleting…" {...progress} /> };
}

interface EraseProps {
  did: string;
  ids: number[];
  onErased(): void;
  onClose(): void;
}

export function EraseDialog({ did, ids, onErased, onClose }: EraseProps) {
  const { erase, progress } = useErasing();
  const action = useMutation({ mutationFn: () => erase(did, ids), onSuccess: onErased });
  return (
    <ConfirmDialog
      title={`Delete ${formatCount(ids.length, 'record')}?`}
      confirmLabel="Delete records"
      action={action}
      onConfirm={() => action.mutate()}
      onClose={onClose}
    >
      <div className="flex flex-col gap-3">
        <p>What you selected goes {WHERE_FROM}</p>
        <p className="text-muted">
          Records inside them stay unless selected too, and so do copies that other people hold. What still
          waits to be delivered is not sent.
        </p>
        {progress}
      </div>
    </ConfirmDialog>
  );
}

import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { formatCount } from '../../../lib/base/format.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice, Progress } from '../../ui/feedback.tsx';
import { FileField } from '../../ui/fields.tsx';
import { saveFile } from '../../ui/files.ts';
import { FormDialog } from '../../ui/form-dialog.tsx';
import { useWallet } from '../../ui/hooks/wallet.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { useStayUnlocked } from '../../vault/use-activity-report.ts';
import { packRecords } from './pack.ts';
import { type ImportReport, unpackRecords } from './unpack.ts';

const MOST_REASONS = 5;

interface Props {
  did: string;
  onClose(): void;
}

export function ExportDialog({ did, ids, onClose }: Props & { ids: number[] }) {
  const wallet = useWallet();
  const [done, setDone] = useState(0);
  const [wanted] = useState(() => new AbortController());
  async function save(): Promise<void> {
    const zip = await packRecords(wallet, did, ids, (count) => {
      wanted.signal.throwIfAborted();
      setDone(count);
    });
    if (!wanted.signal.aborted) saveFile('bearer-records.zip', [zip]);
  }
  const action = useMutation({ mutationFn: save, onSuccess: onClose });
  useStayUnlocked(action.isPending);
  function cancel(): void {
    wanted.abort();
    onClose();
  }
  return (
    <FormDialog
      title={`Export ${formatCount(ids.length, 'record')}`}
      submitLabel="Save the ZIP"
      action={action}
      onSubmit={() => action.mutate()}
      onClose={cancel}
    >
      <p>
        You get each record as an ordinary file, with its signed message beside it. This identity can import
        the ZIP again.
      </p>
      <Notice tone="warning">
        The ZIP is not encrypted. Records that are encrypted here are readable in it.
      </Notice>
      {action.isPending && <Progress label="Packing…" done={done} total={ids.length} />}
    </FormDialog>
  );
}

function Report({ added, present, deleted, refused }: ImportReport) {
  return (
    <Notice tone={refused.length + deleted > 0 ? 'warning' : 'success'}>
      Added {formatCount(added, 'record')}.{present > 0 && ` Already here, the same or newer: ${present}.`}
      {deleted > 0 && ` Deleted since the export, which is for good: ${deleted}.`}
      {refused.length > 0 && ` Refused: ${refused.length}.`}
      {refused.slice(0, MOST_REASONS).map(({ path, reason }) => (
        <Untrusted key={path} text={`${path}: ${reason}`} className="mt-1 block break-all text-xs" />
      ))}
    </Notice>
  );
}

export function ImportDialog({ did, onClose }: Props) {
  const wallet = useWallet();
  const [progress, setProgress] = useState<{ done: number; total: number }>();
  const action = useMutation({ mutationFn: (file: File) => unpackRecords(wallet, did, file, setProgress) });
  useStayUnlocked(action.isPending);
  return (
    <Dialog title="Import records" onClose={onClose}>
      {action.isPending ? (
        <Progress label="Importing…" {...progress} />
      ) : (
        <FileField
          takes="records"
          label="A ZIP that this identity exported"
          hint="What it adds also goes to your backup servers and your other devices."
          onFile={action.mutate}
        />
      )}
      <ErrorNotice error={action.error} />
      {action.data && <Report {...action.data} />}
      <Button disabled={action.isPending} onClick={onClose}>
        Done
      </Button>
    </Dialog>
  );
}

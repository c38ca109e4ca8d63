import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { useState } from 'react';
import { formatBytes } from '../../lib/base/format.ts';
import type { Conflict } from '../../lib/features/sync/conflicts/list.ts';
import { fetchRecordData } from '../records/record-data.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { ErrorNotice, Notice, Progress } from '../ui/feedback.tsx';
import { saveFile } from '../ui/files.ts';
import { useWallet, useWalletAction } from '../ui/hooks/wallet.tsx';
import { Details, Facts } from '../ui/layout.tsx';
import { CodeBlock, Identifier, Untrusted } from '../ui/text.tsx';

function Version({ title, text }: { title: string; text?: string }) {
  if (text === undefined) return null;
  return (
    <div className="flex min-w-0 flex-1 basis-64 flex-col gap-1.5">
      <h3 className="text-muted text-sm">{title}</h3>
      <CodeBlock value={text} />
    </div>
  );
}

/** A kept version beside the present one, and what can be done with it. */
export function ConflictReview({
  conflict,
  onRestore,
  onDiscard,
}: {
  conflict: Conflict;
  onRestore(): void;
  onDiscard?(): void;
}) {
  const { did, cid, kind, lostTo, protocol, size } = conflict;
  const wallet = useWallet();
  const [isDiscarding, setDiscarding] = useState(false);
  const [downloaded, setDownloaded] = useState(0);
  const restore = useWalletAction('sync.restoreConflict', onRestore);
  const discard = useWalletAction('sync.discardConflict', onDiscard);
  const download = useMutation({
    mutationFn: async () =>
      saveFile(conflict.fileName, await fetchRecordData(wallet, { did, cid }, setDownloaded)),
  });
  return (
    <>
      <div className="flex flex-wrap gap-4 empty:hidden">
        <Version
          title={kind === 'lost' ? 'The version that lost' : 'The replaced version'}
          text={conflict.lostText}
        />
        <Version title="The present version" text={conflict.currentText} />
      </div>
      <Details>
        <Facts
          items={[
            ['Protocol', protocol && <Untrusted key="protocol" text={protocol} />],
            ['Format', <Untrusted key="format" text={conflict.dataFormat} />],
            ['Size', formatBytes(size)],
            ['Record', <Identifier key="record" value={conflict.recordId} label="record ID" />],
            ['Identity', <Identifier key="did" value={did} label="DID" />],
          ]}
        />
      </Details>
      {conflict.isPublished && (
        <Notice tone="warning">This version was public. If you bring it back, anyone can read it.</Notice>
      )}
      {download.isPending && downloaded > 0 && (
        <Progress label="Preparing the download…" done={downloaded} total={size} />
      )}
      <ErrorNotice error={restore.error} />
      <ErrorNotice error={download.error} />
      <ButtonRow>
        <Button variant="primary" busy={restore.isPending} onClick={() => restore.mutate({ did, cid })}>
          {lostTo === 'delete' ? 'Bring it back as a new record' : 'Bring it back instead'}
        </Button>
        <Button icon={Download} busy={download.isPending} onClick={() => download.mutate()}>
          Download
        </Button>
        <Button onClick={() => setDiscarding(true)}>Discard</Button>
      </ButtonRow>
      {isDiscarding && (
        <ConfirmDialog
          title="Discard this version?"
          confirmLabel="Discard it"
          action={discard}
          onConfirm={() => discard.mutate({ did, cid })}
          onClose={() => setDiscarding(false)}
        >
          This may be its only copy. It cannot be brought back afterwards.
        </ConfirmDialog>
      )}
    </>
  );
}

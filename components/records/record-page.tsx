import { useMutation } from '@tanstack/react-query';
import { Download, FileX, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { useLocation } from 'wouter';
import type { RecordDetails } from '../../lib/features/records/record-details.ts';
import { WhoCanSee } from '../sharing/who-can-see.tsx';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { EmptyState, ErrorNotice, Loaded, Notice, Progress } from '../ui/feedback.tsx';
import { Choice } from '../ui/fields.tsx';
import { saveFile } from '../ui/files.ts';
import { useWallet, useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { WHERE_FROM } from './erase-dialog.tsx';
import { nameOf, SYNC_STATES } from './labels.tsx';
import { fetchRecordData } from './record-data.ts';
import { RecordFacts } from './record-facts.tsx';
import { RecordPreview } from './record-preview.tsx';

const BACK = { href: '/records', label: 'Records' };

interface RecordProps {
  did: string;
  record: RecordDetails;
}

function DeleteDialog({ did, record, onClose }: RecordProps & { onClose(): void }) {
  const [, navigate] = useLocation();
  const [prune, setPrune] = useState(false);
  const action = useWalletAction('record.delete', () => navigate(BACK.href, { replace: true }));
  return (
    <ConfirmDialog
      title="Delete this record?"
      confirmLabel="Delete record"
      action={action}
      onConfirm={() => action.mutate({ did, recordId: record.recordId, prune })}
      onClose={onClose}
    >
      <div className="flex flex-col gap-3">
        <p>It goes {WHERE_FROM}</p>
        <p className="text-muted">
          A device that edited it may keep that edit under Conflicts. If it still waits to be delivered to
          someone, it is not sent.
        </p>
        {record.hasChildren && (
          <Choice
            label="Also delete the records inside it"
            checked={prune}
            onChange={({ target }) => setPrune(target.checked)}
          />
        )}
      </div>
    </ConfirmDialog>
  );
}

function StoredRecord({ did, record }: RecordProps) {
  const wallet = useWallet();
  const [isDeleting, setDeleting] = useState(false);
  const [downloaded, setDownloaded] = useState(0);
  const download = useMutation({
    mutationFn: async () =>
      saveFile(record.fileName, await fetchRecordData(wallet, { did, cid: record.cid }, setDownloaded)),
  });
  const { problem, tone } = SYNC_STATES[record.syncState];
  const actions = (
    <>
      {!record.unreadableBecause && (
        <Button icon={Download} busy={download.isPending} onClick={() => download.mutate()}>
          Download
        </Button>
      )}
      {!record.isWalletsOwn && (
        <Button variant="danger" icon={Trash2} onClick={() => setDeleting(true)}>
          Delete
        </Button>
      )}
    </>
  );
  return (
    <Page
      back={BACK}
      title={<Untrusted text={nameOf(record)} className="line-clamp-2" />}
      description={record.isWalletsOwn && 'The wallet needs this record, so it cannot be deleted here.'}
      actions={actions}
    >
      {problem && (
        <Notice
          tone={tone}
          action={
            <ButtonLink small href="/servers">
              See backup servers
            </ButtonLink>
          }
        >
          {problem}
        </Notice>
      )}
      {download.isPending && downloaded > 0 && (
        <Progress label="Preparing the download…" done={downloaded} total={record.size} />
      )}
      <ErrorNotice error={download.error} onRetry={download.mutate} />
      <Card title="Content">
        <RecordPreview did={did} record={record} />
      </Card>
      {!record.isWalletsOwn && <WhoCanSee did={did} recordId={record.recordId} />}
      <RecordFacts did={did} record={record} />
      {isDeleting && <DeleteDialog did={did} record={record} onClose={() => setDeleting(false)} />}
    </Page>
  );
}

export function RecordPage({ did, recordId }: { did: string; recordId: string }) {
  return (
    <Loaded query={useWalletQuery('record.get', { did, recordId })}>
      {(record) =>
        record ? (
          <StoredRecord did={did} record={record} />
        ) : (
          <Page back={BACK} title="Record">
            <EmptyState icon={FileX} title="This record is not here">
              It was deleted, or it belongs to another identity.
            </EmptyState>
          </Page>
        )
      }
    </Loaded>
  );
}

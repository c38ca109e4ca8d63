import { GitMerge } from 'lucide-react';
import { useState } from 'react';
import { formatBytes, formatDateTime } from '../../lib/common/format.ts';
import type { Conflict } from '../../lib/sync/conflict-list.ts';
import { useWalletAction, useWalletQuery } from '../hooks/wallet.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { EmptyState, ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { Card, Details, Facts, Page } from '../ui/layout.tsx';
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

function ConflictCard({ conflict, onRestore }: { conflict: Conflict; onRestore(): void }) {
  const { did, cid, lostTo, protocol } = conflict;
  const [isDiscarding, setDiscarding] = useState(false);
  const restore = useWalletAction('sync.restoreConflict', onRestore);
  const discard = useWalletAction('sync.discardConflict');
  const fate = lostTo === 'delete' ? 'The record was deleted elsewhere.' : 'A newer edit replaced it.';
  return (
    <Card
      title={<Untrusted text={conflict.label} />}
      description={`Edited ${formatDateTime(conflict.editedAt)}. ${fate}`}
    >
      <div className="flex flex-wrap gap-4 empty:hidden">
        <Version title="The version that lost" text={conflict.lostText} />
        <Version title="The present version" text={conflict.currentText} />
      </div>
      <Details>
        <Facts
          items={[
            ['Protocol', protocol && <Untrusted key="protocol" text={protocol} />],
            ['Format', <Untrusted key="format" text={conflict.dataFormat} />],
            ['Size', formatBytes(conflict.size)],
            ['Record', <Identifier key="record" value={conflict.recordId} label="record ID" />],
            ['Identity', <Identifier key="did" value={did} label="DID" />],
          ]}
        />
      </Details>
      <ErrorNotice error={restore.error} />
      <ButtonRow>
        <Button variant="primary" busy={restore.isPending} onClick={() => restore.mutate({ did, cid })}>
          {lostTo === 'delete' ? 'Bring it back as a new record' : 'Bring it back instead'}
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
    </Card>
  );
}

export function ConflictsScreen() {
  const conflicts = useWalletQuery('sync.conflicts');
  const total = useWalletQuery('sync.summary').data?.conflicts ?? 0;
  const [hasRestored, setRestored] = useState(false);
  return (
    <Page
      title="Conflicts"
      description="When two devices change one record, a delete or else the newer edit wins. The other edit is kept here, on this device."
      back={{ href: '/servers', label: 'Backup servers' }}
    >
      {hasRestored && <Notice tone="success">That version is back among your records.</Notice>}
      <Loaded query={conflicts}>
        {(list) => (
          <>
            {list.length === 0 && (
              <Card>
                <EmptyState icon={GitMerge} title="No conflicts">
                  No edit has been lost, so there is nothing to do here.
                </EmptyState>
              </Card>
            )}
            {list.map((conflict) => (
              <ConflictCard
                key={conflict.did + conflict.cid}
                conflict={conflict}
                onRestore={() => setRestored(true)}
              />
            ))}
            {list.length > 0 && total > list.length && (
              <p className="text-muted text-sm">
                These are the latest {list.length} of {total.toLocaleString()}. Older ones appear as you
                settle these.
              </p>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

import { GitMerge } from 'lucide-react';
import { useState } from 'react';
import { formatDateTime } from '../../lib/base/format.ts';
import type { Conflict } from '../../lib/features/sync/conflicts/list.ts';
import { EmptyState, Loaded, Notice } from '../ui/feedback.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Pager, useConflictPage } from './conflict-pages.tsx';
import { ConflictReview } from './conflict-review.tsx';
import { ReplacedVersions } from './replaced-versions.tsx';

function ConflictCard({ conflict, onRestore }: { conflict: Conflict; onRestore(): void }) {
  const fate =
    conflict.lostTo === 'delete' ? 'The record was deleted elsewhere.' : 'A newer edit replaced it.';
  return (
    <Card
      title={<Untrusted text={conflict.label} />}
      description={`Edited ${formatDateTime(conflict.editedAt)}. ${fate}`}
    >
      <ConflictReview conflict={conflict} onRestore={onRestore} />
    </Card>
  );
}

export function ConflictsScreen() {
  const { query, turnTo } = useConflictPage('lost');
  const [hasRestored, setRestored] = useState(false);
  const onRestore = (): void => setRestored(true);
  return (
    <Page
      title="Conflicts"
      description="When two devices change one record, a delete or else the newer edit wins. The other edit is kept here, on this device."
      back={{ href: '/servers', label: 'Backup servers' }}
    >
      {hasRestored && <Notice tone="success">That version is back among your records.</Notice>}
      <Loaded query={query}>
        {(shown) => (
          <>
            {shown.total === 0 && (
              <Card>
                <EmptyState icon={GitMerge} title="No conflicts">
                  Nothing waits for your decision. If you miss an edit, look below, on the device that made
                  it.
                </EmptyState>
              </Card>
            )}
            {shown.entries.map((conflict) => (
              <ConflictCard key={conflict.did + conflict.cid} conflict={conflict} onRestore={onRestore} />
            ))}
            <Pager label="Pages of conflicts" shown={shown} turnTo={turnTo} />
          </>
        )}
      </Loaded>
      <ReplacedVersions
        onRestore={() => {
          onRestore();
          // The notice is above a list that may be long.
          window.scrollTo(0, 0);
        }}
      />
    </Page>
  );
}

import { useState } from 'react';
import { formatCount, formatDateTime } from '../../lib/base/format.ts';
import { DAYS_A_REPLACED_VERSION_STAYS } from '../../lib/base/retention.ts';
import type { Conflict } from '../../lib/features/sync/conflicts/list.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog, Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Pager, useConflictPage } from './conflict-pages.tsx';
import { ConflictReview } from './conflict-review.tsx';

const storyOf = ({ editedAt, lostTo }: Conflict): string =>
  `Edited ${formatDateTime(editedAt)}, and ${lostTo === 'delete' ? 'deleted' : 'changed'} since.`;

function DiscardAll({ total }: { total: number }) {
  const [asked, setAsked] = useState<{ at: number; total: number }>();
  const discard = useWalletAction('sync.discardReplaced', () => setAsked(undefined));
  return (
    <>
      <Button small onClick={() => setAsked({ at: Date.now(), total })}>
        Discard all
      </Button>
      {asked && (
        <ConfirmDialog
          title={`Discard ${formatCount(asked.total, 'replaced version')}?`}
          confirmLabel="Discard them"
          action={discard}
          onConfirm={() => discard.mutate({ before: asked.at })}
          onClose={() => setAsked(undefined)}
        >
          These may be their only copies. Your records and any conflicts stay as they are.
        </ConfirmDialog>
      )}
    </>
  );
}

/** Versions that may have lost. Most did not, so they ask for no attention. */
export function ReplacedVersions({ onRestore }: { onRestore(): void }) {
  const { query, turnTo } = useConflictPage('replaced');
  const [opened, setOpened] = useState<Conflict>();
  const close = (): void => setOpened(undefined);
  const total = query.data?.total ?? 0;
  // Newer versions may push it off the page while it is open.
  const reviewed = query.data?.entries.find(({ cid }) => cid === opened?.cid) ?? opened;
  return (
    <Card
      title="Replaced versions"
      description={`Is an edit missing? The wallet cannot always tell whether another device had seen your edit before it changed the record, so each one stays here for ${DAYS_A_REPLACED_VERSION_STAYS} days.`}
      actions={total > 0 && <DiscardAll total={total} />}
    >
      <Loaded query={query}>
        {(shown) =>
          total === 0 ? (
            <p className="text-muted text-sm">There are none on this device.</p>
          ) : (
            <>
              <List label="Replaced versions">
                {shown.entries.map((version) => (
                  <ListRow
                    key={version.did + version.cid}
                    title={<Untrusted text={version.title || version.label} />}
                    subtitle={storyOf(version)}
                    trailing={
                      <Button small onClick={() => setOpened(version)}>
                        Review
                      </Button>
                    }
                  />
                ))}
              </List>
              <Pager label="Pages of replaced versions" shown={shown} turnTo={turnTo} />
            </>
          )
        }
      </Loaded>
      {reviewed && (
        <Dialog title={<Untrusted text={reviewed.label} />} onClose={close}>
          <p className="text-muted">{storyOf(reviewed)}</p>
          <ConflictReview
            conflict={reviewed}
            onDiscard={close}
            onRestore={() => {
              close();
              onRestore();
            }}
          />
        </Dialog>
      )}
    </Card>
  );
}

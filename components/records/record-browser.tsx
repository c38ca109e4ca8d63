import { FileText, SearchX } from 'lucide-react';
import { useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import type { Identity } from '../../lib/features/identities/types.ts';
import { Undelivered } from '../sharing/deliveries.tsx';
import { Button, ButtonLink } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Progress, Spinner } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { ImportDialog } from './archive/dialogs.tsx';
import { RecordFilters } from './record-filters.tsx';
import { RecordRows } from './record-rows.tsx';
import { SelectionBar } from './selection-bar.tsx';
import { useSearch } from './use-search.ts';
import { showOnly, useView } from './view.ts';

const FIRST_IDS = 200;

function NothingToShow({ did }: { did: string }) {
  const { source, search, audience } = useView(did);
  if (source.kind === 'all' && !audience && !search.trim()) {
    return (
      <EmptyState icon={FileText} title="No records yet">
        Connect an app to your wallet. What it saves for you shows here.
      </EmptyState>
    );
  }
  const showAll = () => showOnly(did, { kind: 'all' });
  return (
    <EmptyState
      icon={SearchX}
      title="No records match"
      action={<Button onClick={showAll}>Show all records</Button>}
    >
      Try other words, or another app or protocol.
    </EmptyState>
  );
}

function Results({ did }: { did: string }) {
  const { source, sort, search, audience, scrollOffset } = useView(did);
  // The top of the list comes at once, however long the whole of it takes.
  const top = useWalletQuery('recordList.ids', { did, source, sort, audience, limit: FIRST_IDS });
  const isLong = top.data?.length === FIRST_IDS;
  const whole = useWalletQuery('recordList.ids', { did, source, sort, audience }, { enabled: isLong });
  const isPartial = isLong && !whole.data;
  const ids = (isLong && whole.data) || top.data;
  const text = search.trim();
  const { found, left, error: searchError } = useSearch(did, ids);

  const error = top.error ?? whole.error ?? searchError;
  if (error) return <ErrorNotice error={error} onRetry={() => location.reload()} />;
  if (!ids || (isPartial && scrollOffset > 0)) return <Spinner />;
  if (found.length === 0 && left === 0 && !isPartial) return <NothingToShow did={did} />;
  return (
    <>
      {left > 0 ? (
        <Progress
          label={`Searching… ${found.length.toLocaleString()} found`}
          done={ids.length - left}
          total={ids.length}
        />
      ) : (
        <div className="flex flex-wrap items-center justify-between gap-2">
          <p role="status" className="text-muted text-sm">
            {isPartial ? 'Counting…' : formatCount(found.length, 'record')}
          </p>
          {!isPartial && source.kind !== 'wallet' && <SelectionBar did={did} ids={found} />}
        </div>
      )}
      <RecordRows key={JSON.stringify([source, sort, audience, text])} did={did} ids={found} />
    </>
  );
}

export function RecordBrowser({ identity: { did, name } }: { identity: Identity }) {
  const [isImporting, setImporting] = useState(false);
  return (
    <Page
      title="Records"
      actions={
        <>
          <ButtonLink href="/records/space">Space</ButtonLink>
          <Button onClick={() => setImporting(true)}>Import</Button>
        </>
      }
      description={
        <>
          What apps have saved for <Untrusted text={name} />.
        </>
      }
    >
      {isImporting && <ImportDialog did={did} onClose={() => setImporting(false)} />}
      <Undelivered did={did} />
      <RecordFilters did={did} />
      <Card>
        <Results did={did} />
      </Card>
    </Page>
  );
}

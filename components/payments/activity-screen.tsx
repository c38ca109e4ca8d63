import { ArrowUpRight, Download, History, RefreshCw, SearchX } from 'lucide-react';
import { useEffect, useState } from 'react';
import { useRoute } from 'wouter';
import { Button, ButtonLink } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { TextField } from '../ui/fields.tsx';
import { saveFile } from '../ui/files.ts';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { PaymentList } from './payment-list.tsx';
import { PaymentScreen } from './payment-screen.tsx';

const PAGE_SIZE = 50;

function NoPayments({ isSearch }: { isSearch: boolean }) {
  if (isSearch) {
    return (
      <EmptyState icon={SearchX} title="No payment matches">
        Try a name, an amount, a currency or a date like 2026-01-31.
      </EmptyState>
    );
  }
  const send = (
    <ButtonLink href="/send" variant="primary" icon={ArrowUpRight}>
      Send money
    </ButtonLink>
  );
  return (
    <EmptyState icon={History} title="No payments yet" action={send}>
      Payments from all your devices will show here.
    </EmptyState>
  );
}

function PaymentHistory() {
  const [search, setSearch] = useState('');
  const [limit, setLimit] = useState(PAGE_SIZE);
  const query = useWalletQuery('payment.list', { search, limit }, { keepPrevious: true });
  const refresh = useWalletAction('payment.refreshHistory');
  const exportCsv = useWalletAction('payment.exportCsv', (csv) => saveFile('payments.csv', [csv]));
  useEffect(() => refresh.mutate(), [refresh.mutate]);
  const actions = (
    <>
      <Button icon={RefreshCw} busy={refresh.isPending} onClick={() => refresh.mutate()}>
        Refresh
      </Button>
      <Button
        icon={Download}
        disabled={!query.data?.total}
        busy={exportCsv.isPending}
        onClick={() => exportCsv.mutate({ search })}
      >
        Export CSV
      </Button>
    </>
  );
  return (
    <Page
      title="Activity"
      description="This identity’s payments, from all its devices and providers."
      actions={actions}
    >
      <ErrorNotice error={refresh.error ?? exportCsv.error} />
      {refresh.data?.map(({ provider, problem }) => (
        <Notice key={provider.did} tone="warning">
          <Untrusted text={provider.name} /> could not be checked for other payments.{' '}
          <Untrusted text={problem} />
        </Notice>
      ))}
      <Card>
        {Boolean(search || query.data?.total) && (
          <TextField
            type="search"
            label="Search payments"
            maxLength={200}
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        )}
        <Loaded query={query}>
          {({ payments, total }) => (
            <>
              {total > 0 ? (
                <PaymentList label="Payments" payments={payments} />
              ) : (
                <NoPayments isSearch={Boolean(search)} />
              )}
              {total > payments.length && (
                <Button onClick={() => setLimit(limit + PAGE_SIZE)}>Show more</Button>
              )}
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}

export function ActivityScreen() {
  const [, route] = useRoute('/activity/:id');
  const did = useWalletQuery('identity.active').data?.did;
  return route ? <PaymentScreen key={route.id} id={route.id} /> : did && <PaymentHistory key={did} />;
}

import { useState } from 'react';
import { useLocation, useSearch } from 'wouter';
import { ButtonLink } from '../ui/button.tsx';
import { ErrorNotice, Loaded, Notice, Spinner } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { ContactsCard } from './contacts-card.tsx';
import { NoProviders } from './no-providers.tsx';
import { type Prefill, prefillFromPayment, prefillFromQuery } from './prefill.ts';
import { SendFlow } from './send-flow.tsx';
import { STORED_BALANCE } from './wording.ts';

function usePrefill(query: URLSearchParams): { prefill?: Prefill; error: unknown } {
  const [again, contactId] = [query.get('again'), query.get('contact')];
  const earlier = useWalletQuery('payment.get', { id: again ?? '' }, { enabled: Boolean(again) });
  const contacts = useWalletQuery('contact.list', undefined, { enabled: Boolean(contactId) });
  if (again) return { prefill: earlier.data && prefillFromPayment(earlier.data), error: earlier.error };
  if (contactId && !contacts.data) return { error: contacts.error };
  const contact = contacts.data?.find(({ id }) => id === contactId);
  const toContact = contact && {
    payoutCurrency: contact.currency,
    payoutKind: contact.kind,
    payout: contact,
    recipient: contact.name,
  };
  return { prefill: { ...prefillFromQuery(query), ...toContact }, error: undefined };
}

function titleOf({ payinKind, payoutKind, payinCurrency, payoutCurrency }: Prefill = {}): string {
  if (payoutKind === STORED_BALANCE) return 'Deposit';
  return payinKind === STORED_BALANCE && payinCurrency && payinCurrency === payoutCurrency
    ? 'Withdraw'
    : 'Send';
}

function NewPayment({ prefill }: { prefill: Prefill }) {
  const [paymentId] = useState(() => crypto.randomUUID());
  const [, navigate] = useLocation();
  return (
    <Loaded query={useWalletQuery('provider.list')}>
      {(all) => {
        if (all.length === 0) {
          return (
            <Card>
              <NoProviders />
            </Card>
          );
        }
        const named = all.filter(({ did }) => did === prefill.pfiDid);
        const scope = [
          prefill.recipient && `To ${prefill.recipient}`,
          named[0] && `Through ${named[0].name}`,
        ].filter(Boolean);
        return (
          <>
            {scope.length > 0 && (
              <Notice
                tone="neutral"
                action={
                  <ButtonLink small href="/send">
                    Start over
                  </ButtonLink>
                }
              >
                <Untrusted text={scope.join(' · ')} />
              </Notice>
            )}
            <SendFlow
              paymentId={paymentId}
              providers={named.length > 0 ? named : all}
              prefill={prefill}
              onAsked={(id) => navigate(`/activity/${encodeURIComponent(id)}`)}
            >
              {!prefill.payoutKind && <ContactsCard />}
            </SendFlow>
          </>
        );
      }}
    </Loaded>
  );
}

export function SendScreen() {
  const search = useSearch();
  const { prefill, error } = usePrefill(new URLSearchParams(search));
  const did = useWalletQuery('identity.active').data?.did;
  return (
    <Page title={titleOf(prefill)} description="Compare your providers’ offers, then confirm a signed quote.">
      <ErrorNotice error={error} />
      {prefill && did ? <NewPayment key={`${did} ${search}`} prefill={prefill} /> : !error && <Spinner />}
    </Page>
  );
}

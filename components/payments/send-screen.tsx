import { useState } from 'react';
import { useLocation, useSearch } from 'wouter';
import { withoutReferences } from '../../lib/protocols/forms/references.ts';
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

function usePrefill(query: URLSearchParams): { prefill?: Prefill; edited?: string; error: unknown } {
  const [again, contactId] = [query.get('again') ?? query.get('edit'), query.get('contact')];
  const earlier = useWalletQuery('payment.get', { id: again ?? '' }, { enabled: Boolean(again) });
  const contacts = useWalletQuery('contact.list', undefined, { enabled: Boolean(contactId) });
  const edited = query.has('edit') ? earlier.data?.paymentId : undefined;
  if (again)
    return { edited, prefill: earlier.data && prefillFromPayment(earlier.data), error: earlier.error };
  if (contactId && !contacts.data) return { error: contacts.error };
  const contact = contacts.data?.find(({ id }) => id === contactId);
  const toContact = contact && {
    payoutCurrency: contact.currency,
    payoutKind: contact.kind,
    payout: { kind: contact.kind, details: withoutReferences(contact.details) },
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

/** The payment belongs to this entry of the tab's history, so Back and an unlock find its draft again. */
function startPayment(scope: string, paymentId: string = crypto.randomUUID()): string {
  history.replaceState({ ...history.state, payment: { scope, paymentId } }, '');
  return paymentId;
}

function NewPayment({ prefill, scope, edited }: { prefill: Prefill; scope: string; edited?: string }) {
  const [paymentId] = useState<string>(() => {
    const begun = history.state?.payment;
    return begun?.scope === scope ? begun.paymentId : startPayment(scope, edited);
  });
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
        function banner(recipient: string | undefined) {
          const parts = [recipient && `To ${recipient}`, named[0] && `Through ${named[0].name}`].filter(
            Boolean,
          );
          if (parts.length === 0) return null;
          return (
            <Notice
              tone="neutral"
              action={
                <ButtonLink small href="/send">
                  Start over
                </ButtonLink>
              }
            >
              <Untrusted text={parts.join(' · ')} />
            </Notice>
          );
        }
        return (
          <SendFlow
            {...{ paymentId, prefill, banner }}
            renew={() => startPayment(scope)}
            providers={named.length > 0 ? named : all}
            onAsked={(id) => navigate(`/activity/${encodeURIComponent(id)}`)}
          >
            {!prefill.payoutKind && <ContactsCard />}
          </SendFlow>
        );
      }}
    </Loaded>
  );
}

export function SendScreen() {
  const search = useSearch();
  const { prefill, edited, error } = usePrefill(new URLSearchParams(search));
  const did = useWalletQuery('identity.active').data?.did;
  const scope = `${did} ${search}`;
  return (
    <Page title={titleOf(prefill)} description="Compare your providers’ offers, then confirm a signed quote.">
      <ErrorNotice error={error} />
      {prefill && did ? <NewPayment key={scope} {...{ prefill, scope, edited }} /> : !error && <Spinner />}
    </Page>
  );
}

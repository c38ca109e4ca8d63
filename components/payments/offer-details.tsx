import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Draft, Recipient } from '../../lib/features/payments/drafts.ts';
import type { Exchange } from '../../lib/features/payments/exchange.ts';
import { checkPaymentDetails } from '../../lib/protocols/forms/check.ts';
import { type FormValues, formFields } from '../../lib/protocols/forms/fields.ts';
import { isBlank } from '../../lib/protocols/forms/tidy.ts';
import { Decimal } from '../../lib/protocols/money/decimal.ts';
import { formatMoney } from '../../lib/protocols/money/format.ts';
import type { PayinMethod } from '../../lib/protocols/tbdex/model.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Form } from '../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { PaymentDetailsForm } from './form/payment-details-form.tsx';
import { OfferCredentials } from './offer-credentials.tsx';
import { type ListedOffer, OfferSummary } from './offer-summary.tsx';
import { detailsFor, type Prefill } from './prefill.ts';
import { RecipientFields } from './recipient-fields.tsx';
import { SiteRecipient } from './site-recipient.tsx';
import type { ChangeDraft } from './use-draft.ts';
import { methodName, STORED_BALANCE } from './wording.ts';

interface OfferDetailsProps {
  offer: ListedOffer;
  paymentId: string;
  prefill: Prefill;
  site: Exchange['site'];
  draft: Draft;
  change: ChangeDraft;
  onBack(): void;
  onAsked(exchangeId: string): void;
}

const check = (method: PayinMethod, values: FormValues) =>
  checkPaymentDetails(method.requiredPaymentDetails, values);

function MethodCard(props: { title: string; method: PayinMethod; values: FormValues; children: ReactNode }) {
  const { title, method, values, children } = props;
  if (formFields(method.requiredPaymentDetails).length === 0 && check(method, values).ok) return null;
  const description = [methodName(method), method.description?.slice(0, 300)].filter(Boolean).join('. ');
  return (
    <Card title={title} description={<Untrusted text={description} />}>
      {children}
    </Card>
  );
}

function BalanceWarning({ offer }: { offer: ListedOffer }) {
  const held = useWalletQuery('balance.list').data?.find(({ provider }) => provider.did === offer.pfiDid);
  if (offer.payin.kind !== STORED_BALANCE || !held?.checkedAt || !held.keepsBalances) return null;
  const available = held.amounts.find(({ currency }) => currency === offer.payinCurrency)?.available ?? '0';
  if (Decimal(available).gte(offer.total)) return null;
  return (
    <Notice tone="warning">
      Your balance there was {formatMoney(available, offer.payinCurrency)} when last checked, which is not
      enough.
    </Notice>
  );
}

/** The second step of a payment: the details that the chosen offer asks for. */
export function OfferDetails(props: OfferDetailsProps) {
  const { offer, paymentId, prefill, site, draft, change, onBack, onAsked } = props;
  const wallet = useWallet();
  const { did, pfiDid, offeringId, amount, payin, payout, claims } = offer;
  const given = detailsFor(payout.kind, prefill.payout);
  const isGiven = !isBlank(given);
  const payinValues = draft.payins[payin.kind] ?? detailsFor(payin.kind, prefill.payin);
  const recipient = draft.recipients[payout.kind] ?? {
    values: given,
    name: isGiven ? prefill.recipient : undefined,
    saveAs: '',
  };
  const setPayinValues = (values: FormValues): void =>
    change({ payins: { ...draft.payins, [payin.kind]: values } }, offer);
  const setRecipient = (next: Recipient): void =>
    change({ recipients: { ...draft.recipients, [payout.kind]: next } }, offer);
  const [attempts, setAttempts] = useState(0);
  const view = useRef<HTMLDivElement>(null);
  const paidOut = check(payout, recipient.values);
  const lacksCredential = claims?.satisfied === false;

  // The button that led here is gone, so the keyboard needs a new place.
  useEffect(() => {
    view.current?.querySelector<HTMLElement>(attempts > 0 ? '[aria-invalid=true]' : '[tabindex]')?.focus();
  }, [attempts]);

  const request = useMutation({
    mutationFn() {
      const saveAs = recipient.saveAs.trim();
      return wallet.call('payment.requestQuote', {
        ...{ paymentId, did, pfiDid, offeringId, amount, site },
        payin: { kind: payin.kind, details: payinValues },
        payout: { kind: payout.kind, details: recipient.values },
        credentialIds: claims?.selected.map(({ id }) => id),
        saveAs: saveAs ? { name: saveAs, replace: recipient.replace } : undefined,
        recipient: saveAs || recipient.name,
      });
    },
    onSuccess: onAsked,
  });

  function submit(): void {
    setAttempts(attempts + 1);
    if (!lacksCredential && paidOut.ok && check(payin, payinValues).ok) request.mutate();
  }

  return (
    <div ref={view} data-payment-form className="flex flex-col gap-4">
      <section
        tabIndex={-1}
        aria-label="Chosen offer"
        className="flex flex-col gap-3 rounded-card border border-line bg-surface p-4 outline-none"
      >
        <OfferSummary offer={offer} />
      </section>
      <BalanceWarning offer={offer} />
      <OfferCredentials offer={offer} site={site} />
      <Form onSubmit={submit}>
        <MethodCard title="Recipient" method={payout} values={recipient.values}>
          {site && isGiven ? (
            <SiteRecipient
              schema={payout.requiredPaymentDetails}
              given={given}
              values={recipient.values}
              onChange={(values) => setRecipient({ values, saveAs: '' })}
              showErrors={attempts > 0}
            />
          ) : (
            <RecipientFields
              offer={offer}
              recipient={recipient}
              onChange={setRecipient}
              showErrors={attempts > 0}
            />
          )}
        </MethodCard>
        <MethodCard title="How you pay" method={payin} values={payinValues}>
          <PaymentDetailsForm
            schema={payin.requiredPaymentDetails}
            values={payinValues}
            onChange={setPayinValues}
            showErrors={attempts > 0}
          />
        </MethodCard>
        <ErrorNotice error={request.error} />
        <ButtonRow>
          <Button
            data-next-step
            type="submit"
            variant="primary"
            busy={request.isPending}
            disabled={lacksCredential}
          >
            Get a quote
          </Button>
          <Button onClick={onBack}>Back to offers</Button>
          <span className="text-muted text-xs">Nothing is paid until you confirm the quote.</span>
        </ButtonRow>
      </Form>
    </div>
  );
}

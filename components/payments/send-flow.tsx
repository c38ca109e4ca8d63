import type { ReactNode } from 'react';
import type { Exchange } from '../../lib/features/payments/exchange.ts';
import { Loaded } from '../ui/feedback.tsx';
import { Card } from '../ui/layout.tsx';
import { OfferDetails } from './offer-details.tsx';
import { OfferList } from './offer-list.tsx';
import type { Prefill } from './prefill.ts';
import { type OpenedDraft, useDraft, useOpenedDraft } from './use-draft.ts';
import { type AskedProvider, offerKey, useMarket } from './use-market.ts';
import { WishForm } from './wish-form.tsx';

interface SendFlowProps {
  paymentId: string;
  /** Names a new payment, where that one has been ordered. */
  renew?(): string;
  /** Shown above the form. `recipient` is the name given at the start, while the details are still theirs. */
  banner?(recipient: string | undefined): ReactNode;
  providers: AskedProvider[];
  prefill: Prefill;
  site?: Exchange['site'];
  onAsked(exchangeId: string): void;
  /** Shown until there is something to compare. */
  children?: ReactNode;
}

/** From an amount to a request for a quote. The Send screen and a site's prompt share it. */
export function SendFlow(props: SendFlowProps) {
  return (
    <Loaded query={useOpenedDraft(props.paymentId, props.renew)}>
      {(opened) => <Steps {...props} {...opened} />}
    </Loaded>
  );
}

function Steps(props: SendFlowProps & OpenedDraft) {
  const { paymentId, providers, prefill, site, onAsked, children } = props;
  const [draft, change] = useDraft(
    paymentId,
    props.draft ?? {
      wish: {
        amount: prefill.amount,
        payinCurrency: prefill.payinCurrency,
        payoutCurrency: prefill.payoutCurrency,
      },
      offer: prefill.offer,
      recipients: {},
      payins: {},
    },
  );
  const { amount, payinCurrency, payoutCurrency } = draft.wish;
  const isSameRecipient = Object.values(draft.recipients).every(({ name }) => name === prefill.recipient);
  const banner = props.banner?.(isSameRecipient ? prefill.recipient : undefined);
  const wish =
    amount && payinCurrency && payoutCurrency ? { amount, payinCurrency, payoutCurrency } : undefined;
  const market = useMarket(providers, wish, prefill, site);
  const chosen = market.offers.find((offer) => offerKey(offer) === draft.offer);

  if (chosen) {
    return (
      <>
        {banner}
        <OfferDetails
          offer={chosen}
          onBack={() => change({ offer: undefined })}
          {...{ paymentId, prefill, site, draft, change, onAsked }}
        />
      </>
    );
  }
  const form = (
    <WishForm
      wish={draft.wish}
      corridors={market.corridors}
      fixed={site ? prefill : {}}
      onChange={(changed) => change({ wish: changed, offer: undefined })}
    />
  );
  return (
    <>
      {banner}
      {site ? form : <Card>{form}</Card>}
      <OfferList
        market={market}
        hasWish={Boolean(wish)}
        onChoose={(offer) => change({ offer: offerKey(offer) })}
      />
      {!wish && children}
    </>
  );
}

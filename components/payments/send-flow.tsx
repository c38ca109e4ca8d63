import { type ReactNode, useState } from 'react';
import type { Exchange } from '../../lib/features/payments/exchange.ts';
import type { Wish } from '../../lib/features/payments/offers.ts';
import { Card } from '../ui/layout.tsx';
import { OfferDetails } from './offer-details.tsx';
import { OfferList } from './offer-list.tsx';
import type { Prefill } from './prefill.ts';
import { type AskedProvider, offerKey, useMarket } from './use-market.ts';
import { WishForm } from './wish-form.tsx';

interface SendFlowProps {
  paymentId: string;
  providers: AskedProvider[];
  prefill: Prefill;
  site?: Exchange['site'];
  onAsked(exchangeId: string): void;
  /** Shown until there is something to compare. */
  children?: ReactNode;
}

/** From an amount to a request for a quote. The Send screen and a site's prompt share it. */
export function SendFlow({ paymentId, providers, prefill, site, onAsked, children }: SendFlowProps) {
  const [typed, setTyped] = useState<Partial<Wish>>(prefill);
  const [chosenKey, setChosenKey] = useState(prefill.offer);
  const { amount, payinCurrency, payoutCurrency } = typed;
  const wish =
    amount && payinCurrency && payoutCurrency ? { amount, payinCurrency, payoutCurrency } : undefined;
  const market = useMarket(providers, wish, prefill, site);
  const chosen = market.offers.find((offer) => offerKey(offer) === chosenKey);

  if (chosen) {
    return (
      <OfferDetails
        offer={chosen}
        onBack={() => setChosenKey(undefined)}
        {...{ paymentId, prefill, site, onAsked }}
      />
    );
  }
  const form = (
    <WishForm
      wish={typed}
      corridors={market.corridors}
      fixed={site ? prefill : {}}
      onChange={(change) => {
        setChosenKey(undefined);
        setTyped((before) => ({ ...before, ...change }));
      }}
    />
  );
  return (
    <>
      {site ? form : <Card>{form}</Card>}
      <OfferList
        market={market}
        hasWish={Boolean(wish)}
        onChoose={(offer) => setChosenKey(offerKey(offer))}
      />
      {!wish && children}
    </>
  );
}

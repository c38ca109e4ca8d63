import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import { hasCode } from '../../lib/base/errors.ts';
import type { Draft } from '../../lib/features/payments/drafts.ts';
import type { Offer } from '../../lib/features/payments/offers.ts';
import { withoutSecurityCodes } from '../../lib/protocols/forms/secrets.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';

export interface OpenedDraft {
  paymentId: string;
  draft?: Draft;
}

/** `offer` is the one whose forms were typed into. */
export type ChangeDraft = (change: Partial<Draft>, offer?: Offer) => void;

/** Reads a payment's draft once, as its form opens. `renew` names a new payment in place of an ordered one. */
export function useOpenedDraft(paymentId: string, renew?: () => string): UseQueryResult<OpenedDraft> {
  const wallet = useWallet();
  const [opening] = useState(() => crypto.randomUUID());
  return useQuery({
    queryKey: ['draft', opening],
    async queryFn({ client, queryKey }) {
      const opened = client.getQueryData<OpenedDraft>(queryKey);
      if (opened) return opened;
      const { draft, isOrdered } = await wallet.call('payment.draft', { paymentId });
      return isOrdered && renew ? { paymentId: renew() } : { paymentId, draft };
    },
    gcTime: 0,
  });
}

/** The form's state. Each change goes to the background, which keeps it for after Back or a lock. */
export function useDraft(paymentId: string, initial: Draft): [Draft, ChangeDraft] {
  const wallet = useWallet();
  const [draft, setDraft] = useState(initial);
  const latest = useRef(initial);
  // Some security codes show only in the title that a form gives them.
  const payinSchemas = useRef(new Map<string, unknown>()).current;
  const payoutSchemas = useRef(new Map<string, unknown>()).current;

  const change: ChangeDraft = (changed, offer) => {
    const next = { ...latest.current, ...changed, wish: { ...latest.current.wish, ...changed.wish } };
    latest.current = next;
    setDraft(next);
    if (offer) {
      payinSchemas.set(offer.payin.kind, offer.payin.requiredPaymentDetails);
      payoutSchemas.set(offer.payout.kind, offer.payout.requiredPaymentDetails);
    }
    const payins = Object.entries(next.payins).map(([kind, values]) => [
      kind,
      withoutSecurityCodes(values, payinSchemas.get(kind)),
    ]);
    const recipients = Object.entries(next.recipients).map(([kind, to]) => [
      kind,
      { ...to, values: withoutSecurityCodes(to.values, payoutSchemas.get(kind)) },
    ]);
    const storable = {
      ...next,
      payins: Object.fromEntries(payins),
      recipients: Object.fromEntries(recipients),
    };
    wallet.call('payment.saveDraft', { paymentId, draft: storable }).catch((error: unknown) => {
      // The form itself still holds it, and the next change saves all of it again.
      if (!hasCode(error, 'invalidRequest', 'locked', 'unavailable')) throw error;
    });
  };
  return [draft, change];
}

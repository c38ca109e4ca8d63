// The PFI's own arithmetic. It shares none with the wallet, which checks it.
import Big from 'big.js';
import { SECOND } from '../../lib/base/time.ts';
import { type Rfq, STORED_BALANCE } from '../../lib/protocols/tbdex/model.ts';
import type { Dialect } from '../../lib/protocols/tbdex/schemas.ts';
import type { OfferingData } from './catalog.ts';
import type { Money } from './ledger.ts';
import type { PfiScript } from './script.ts';

const QUOTE_SECONDS = 300;

/** How to pay, for those who do not pay from their balance. */
export function payinInstruction({ data, metadata }: Rfq): { instruction: string; link?: string } {
  if (data.payin.kind === STORED_BALANCE) return { instruction: 'The money is taken from your balance.' };
  return {
    instruction: 'This is play money, so the payment is made for you.',
    link: `https://pay.sandbox.test/${metadata.id}`,
  };
}

export function priceRfq(
  rfq: Rfq,
  offering: OfferingData,
  dialect: Dialect,
  script: PfiScript,
): { quote: object; debit?: Money; credit?: Money } {
  const feeOf = (side: 'payin' | 'payout'): Big =>
    Big(offering[side].methods.find(({ kind }) => kind === rfq.data[side].kind)?.fee ?? 0);
  const amount = Big(rfq.data.payin.amount).plus(script.quote === 'otherAmount' ? 10 : 0);
  const rate = Big(offering.payoutUnitsPerPayinUnit).times(script.quote === 'worse' ? '0.9' : 1);
  const payinCurrency = offering.payin.currencyCode;
  const payoutCurrency = script.quote === 'otherCurrency' ? 'ZWL' : offering.payout.currencyCode;
  const arrives = amount
    .times(rate)
    .minus(feeOf('payout'))
    .round(payoutCurrency === 'BTC' ? 8 : 2, Big.roundDown);

  function side(currencyCode: string, subtotal: Big, fee: Big): object {
    const amounts =
      dialect === 'legacy'
        ? { amount: subtotal.toFixed() }
        : { subtotal: subtotal.toFixed(), total: subtotal.plus(fee).toFixed() };
    return { currencyCode, ...amounts, ...(fee.gt(0) && { fee: fee.toFixed() }) };
  }

  const stored = (name: 'payin' | 'payout', currency: string, sum: Big): Money | undefined =>
    rfq.data[name].kind === STORED_BALANCE ? { currency, amount: sum.toFixed() } : undefined;

  return {
    quote: {
      expiresAt: new Date(Date.now() + (script.quoteSeconds ?? QUOTE_SECONDS) * SECOND).toISOString(),
      ...(dialect === 'final' && { payoutUnitsPerPayinUnit: rate.toFixed() }),
      payin: {
        ...side(payinCurrency, amount, feeOf('payin')),
        ...(dialect === 'legacy' && { paymentInstruction: payinInstruction(rfq) }),
      },
      payout: side(payoutCurrency, arrives, feeOf('payout')),
    },
    debit: stored('payin', payinCurrency, amount.plus(feeOf('payin'))),
    credit: stored('payout', payoutCurrency, arrives),
  };
}

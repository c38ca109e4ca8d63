// What an offering promises for an amount. All arithmetic is decimal.
import { Decimal } from '../money/decimal.ts';
import { fractionDigitsOf } from '../money/format.ts';
import type { Offering, PayinMethod, PayoutMethod } from './model.ts';

/** An offering with one way in and one way out. */
export interface Route {
  offering: Offering;
  payin: PayinMethod;
  payout: PayoutMethod;
}

export interface Estimate {
  /** The amount and the payin fee. */
  total: string;
  /** The converted amount less the payout fee. */
  arrives: string;
  /** What arrives for each unit of the total. Offers are ranked by it, so that both fees count. */
  effectiveRate: string;
}

export interface BrokenLimit {
  side: 'payin' | 'payout';
  bound: 'min' | 'max';
  amount: string;
  currency: string;
}

const NON_ISO_DIGITS = 8;

// Every pair of methods is an offer, so their number must be bounded.
const MOST_METHODS = 50;

/** An RFQ names a method by its kind alone, so only the first method of a kind can be chosen. */
const choosable = <Method extends { kind: string }>(methods: Method[]): Method[] =>
  methods
    .slice(0, MOST_METHODS)
    .filter((method) => methods.find(({ kind }) => kind === method.kind) === method);

export function routesOf(offering: Offering): Route[] {
  const payins = choosable(offering.data.payin.methods);
  const payouts = choosable(offering.data.payout.methods);
  return payins.flatMap((payin) => payouts.map((payout) => ({ offering, payin, payout })));
}

export function findRoute(offering: Offering, payinKind: string, payoutKind: string): Route | undefined {
  const payin = offering.data.payin.methods.find(({ kind }) => kind === payinKind);
  const payout = offering.data.payout.methods.find(({ kind }) => kind === payoutKind);
  return payin && payout && { offering, payin, payout };
}

export function effectiveRate(total: string, arrives: string): string {
  return Decimal(total).eq('0') ? '0' : Decimal(arrives).div(total).toFixed();
}

export function estimate({ offering: { data }, payin, payout }: Route, amount: string): Estimate {
  const total = Decimal(amount)
    .plus(payin.fee ?? '0')
    .toFixed();
  const net = Decimal(amount)
    .times(data.payoutUnitsPerPayinUnit)
    .minus(payout.fee ?? '0');
  const places = fractionDigitsOf(data.payout.currencyCode) ?? NON_ISO_DIGITS;
  const arrives = net.lt('0') ? '0' : net.round(places, Decimal.roundDown).toFixed();
  return { total, arrives, effectiveRate: effectiveRate(total, arrives) };
}

/** A method's limits take the place of its currency's. */
export function brokenLimit(route: Route, amount: string): BrokenLimit | undefined {
  const { data } = route.offering;
  const amounts = { payin: Decimal(amount), payout: Decimal(amount).times(data.payoutUnitsPerPayinUnit) };
  for (const side of ['payin', 'payout'] as const) {
    const { min = data[side].min, max = data[side].max } = route[side];
    const currency = data[side].currencyCode;
    if (min && amounts[side].lt(min)) return { side, bound: 'min', amount: min, currency };
    if (max && amounts[side].gt(max)) return { side, bound: 'max', amount: max, currency };
  }
  return undefined;
}

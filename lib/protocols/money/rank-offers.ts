import { Decimal } from './decimal.ts';

interface Ranked {
  /** What arrives for each unit paid, all fees counted. */
  effectiveRate: string;
  brokenLimit?: unknown;
  payout: { estimatedSettlementTime: number };
}

/** Best first: within the limits, then by what arrives after fees, then by speed. */
export function rankOffers<Offer extends Ranked>(offers: Offer[]): Offer[] {
  return offers.toSorted(
    (first, second) =>
      Number(Boolean(first.brokenLimit)) - Number(Boolean(second.brokenLimit)) ||
      Decimal(second.effectiveRate).cmp(first.effectiveRate) ||
      first.payout.estimatedSettlementTime - second.payout.estimatedSettlementTime,
  );
}

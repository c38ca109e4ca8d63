// Sees to it that no payment is repeated without a warning.
import { WalletError } from '../../base/errors.ts';
import { type Exchange, idOf, ownerOf, pfiDidOf } from './exchange.ts';
import type { MergeProviderHistory } from './provider-history.ts';
import { stageOf } from './stage.ts';
import type { ExchangeStore } from './store.ts';
import type { PaymentSummary } from './summary.ts';
import { findTwin } from './view.ts';

export interface Repeats {
  /** The payment that this quote may repeat. The caller shows it to the user. */
  warningFor(exchange: Exchange): Promise<PaymentSummary | undefined>;
  /**
   * Another device may have paid since the quote was shown, so this asks the provider again. It refuses once
   * with a warning that the user has not had. The caller holds no exchange's lock.
   */
  requireWarned(id: string): Promise<void>;
}

export function createRepeats(store: ExchangeStore, mergeProviderHistory: MergeProviderHistory): Repeats {
  const warnedOfTwin = new Set<string>();
  const warnedOfNoList = new Set<string>();

  async function warningFor(exchange: Exchange): Promise<PaymentSummary | undefined> {
    if (stageOf(exchange) !== 'quoted') return undefined;
    const twin = findTwin(exchange, await store.where('did', ownerOf(exchange)));
    if (twin) warnedOfTwin.add(idOf(exchange));
    return twin;
  }

  return {
    warningFor,
    async requireWarned(id) {
      const exchange = await store.get(id);
      if (warnedOfTwin.has(id) || stageOf(exchange) !== 'quoted') return;
      // Before the wait, so that the second click of a double click does not count as an answer.
      const wasWarnedOfNoList = warnedOfNoList.has(id);
      const [unread] = await mergeProviderHistory(ownerOf(exchange), pfiDidOf(exchange));
      if (await warningFor(await store.get(id))) {
        throw new WalletError(
          'invalidRequest',
          'Nothing was ordered, because this could be a second payment. Confirm again to pay all the same.',
        );
      }
      if (!unread || wasWarnedOfNoList) return;
      warnedOfNoList.add(id);
      throw new WalletError(
        'unavailable',
        `Nothing was ordered. ${unread.problem} The wallet could not check whether this is a second payment. Confirm again to pay all the same.`,
      );
    },
  };
}

import { STORED_BALANCE } from '../../protocols/tbdex/model.ts';
import type { Topic } from '../../runtime/changes.ts';
import { createBalances } from './balances.ts';
import { createCheckout } from './checkout.ts';
import { createContacts } from './contacts.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { createDrafts } from './drafts.ts';
import { type Exchange, idOf, ownerOf, pfiDidOf } from './exchange.ts';
import { createFollower } from './follower.ts';
import { notifyOfChange, showBadge } from './notices.ts';
import { createOffers } from './offers.ts';
import { createProviderHistory } from './provider-history.ts';
import { createProviders } from './providers.ts';
import { createRepeats } from './repeats.ts';
import { createSharedHistory } from './shared-history.ts';
import { createSitePayment } from './site-payment.ts';
import type { SiteRequests } from './site-terms.ts';
import { isOrdered, needsFollowing } from './stage.ts';
import { createExchangeStore } from './store.ts';

const TOPICS_OF_AN_IDENTITY: Topic[] = ['provider', 'offer', 'payment', 'balance', 'contact'];

function movesBalance(before: Exchange, after: Exchange): boolean {
  const { payin, payout } = after.thread[0].data;
  const hasNews = after.thread.length > before.thread.length;
  return hasNews && isOrdered(after) && [payin.kind, payout.kind].includes(STORED_BALANCE);
}

/** Wires the parts of paying, and the work that goes on with no page open. */
export function createPayments(dependencies: PaymentDependencies) {
  const { vault, platform, changes, tasks, identities } = dependencies;

  const store = createExchangeStore(dependencies);
  const providers = createProviders(dependencies);
  const offers = createOffers(dependencies);
  const balances = createBalances(dependencies, providers);
  const follower = createFollower(dependencies, store, tasks.signal);
  const contacts = createContacts(dependencies);
  const drafts = createDrafts(dependencies);
  const siteRequests: SiteRequests = new Map();
  const mergeProviderHistory = createProviderHistory(dependencies, { store, providers, offers });
  const repeats = createRepeats(store, mergeProviderHistory);
  const checkout = createCheckout(dependencies, {
    store,
    follower,
    offers,
    providers,
    contacts,
    repeats,
    siteRequests,
  });
  const history = createSharedHistory(dependencies, store, (did) =>
    tasks.run('take in payments', () => history.adopt(did)),
  );

  /** Each of these starts from the disk, so one that fails is simply done again at the next occasion. */
  function resume(eagerly: boolean): void {
    void tasks.run('show the badge', () => showBadge(dependencies));
    void tasks.run('follow payments', () => follower.resume({ eagerly }));
    void tasks.run('share payments', history.share);
  }

  async function adoptAll(): Promise<void> {
    for (const { did } of await identities.list()) await history.adopt(did);
  }

  function saveContactOf(id: string): Promise<void> {
    return store.lock(id, async () => {
      const { contact, ...exchange } = await store.get(id);
      if (!contact) return;
      await contacts.saveBeside(ownerOf(exchange), contact);
      await store.save(exchange);
    });
  }

  store.onSave(({ before, after }) => {
    void tasks.run('show the badge', () => showBadge(dependencies));
    void tasks.run('share payments', history.share);
    if (!before && !after.paymentId && needsFollowing(after)) follower.follow(idOf(after));
    // The repeat warning must also know of a payment whose device quit before it could sync.
    if (!before && after.paymentId)
      void tasks.run('look for other payments', () => mergeProviderHistory(ownerOf(after)));
    if (!before) return;
    if (isOrdered(after) && after.contact) void tasks.run('save a contact', () => saveContactOf(idOf(after)));
    if (isOrdered(after) && !isOrdered(before))
      void tasks.run('forget a draft', () => drafts.set(after.paymentId ?? ''));
    void tasks.run('notify of a payment', () => notifyOfChange(dependencies, before, after));
    if (movesBalance(before, after))
      void tasks.run('refresh a balance', () => balances.refresh(ownerOf(after), pfiDidOf(after)));
  });
  vault.onLockChange(({ unlocked }) => {
    if (!unlocked) return;
    resume(true);
    void tasks.run('take in payments', adoptAll);
  });
  changes.subscribe((topic) => {
    if (topic === 'credential') changes.emit('offer');
    if (topic === 'identity') for (const own of TOPICS_OF_AN_IDENTITY) changes.emit(own);
  });
  platform.every('payments', 1, () => resume(false));
  resume(true);

  return {
    store,
    providers,
    offers,
    balances,
    checkout,
    contacts,
    drafts,
    follower,
    repeats,
    payForSite: createSitePayment(dependencies, { store, checkout, siteRequests }),
    /** Merges in the synced history, then each provider's. Resolves the providers that could not be read. */
    async refreshHistory(did: string) {
      await history.adopt(did);
      return mergeProviderHistory(did);
    },
  };
}

export type Payments = ReturnType<typeof createPayments>;

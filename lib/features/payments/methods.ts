import * as v from 'valibot';
import { Amount } from '../../protocols/tbdex/schemas.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { Identities } from '../identities/identities.ts';
import { contactOf, NewContactSchema } from './contacts.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { DraftSchema } from './drafts.ts';
import { idOf } from './exchange.ts';
import { toCsv, toReceipt } from './exports.ts';
import { payingDid } from './parties.ts';
import type { Payments } from './payments.ts';
import { QuoteRequestSchema } from './quote-request.ts';
import { mayBeOrdered } from './stage.ts';
import { matchesSearch, type PaymentSummary, summarize } from './summary.ts';
import { viewOf } from './view.ts';

interface Services extends Pick<PaymentDependencies, 'db' | 'changes'> {
  identities: Identities;
  payments: Payments;
}

const ById = v.object({ id: v.string() });
const ByPayment = v.object({ paymentId: v.string() });
const ByProvider = v.object({ pfiDid: v.pipe(v.string(), v.maxLength(5000)) });
const ProviderChoice = v.pick(QuoteRequestSchema, ['pfiDid', 'site']);
const Wish = v.object({ amount: Amount, payinCurrency: v.string(), payoutCurrency: v.string() });
const search = v.optional(v.pipe(v.string(), v.maxLength(200)), '');

/** All of these act for the active identity, but for those that name an exchange. */
export function paymentMethods({ payments, identities, db, changes }: Services) {
  const { store, providers, offers, balances, checkout, contacts, drafts, follower, repeats } = payments;
  const me = (): Promise<string> => payingDid(identities);

  async function history(words: string): Promise<PaymentSummary[]> {
    const all = (await store.where('did', await me())).map(summarize);
    return all.filter((payment) => matchesSearch(payment, words));
  }

  return {
    'provider.list': walletMethod(v.void(), async () => providers.list(await me())),
    'provider.describe': walletMethod(ByProvider, ({ pfiDid }) => providers.describe(pfiDid)),
    'provider.add': walletMethod(
      v.object({ ...ByProvider.entries, name: v.optional(v.pipe(v.string(), v.trim(), v.maxLength(60))) }),
      async ({ pfiDid, name }) => providers.add(await me(), pfiDid, name),
    ),
    'provider.remove': walletMethod(ByProvider, async ({ pfiDid }) => providers.remove(await me(), pfiDid)),

    'provider.callbacks': walletMethod(v.void(), async () => {
      const active = await identities.active();
      return {
        isOn: await db.setting['payments.callbacks'].get(),
        server: active && (await follower.callbackServerOf(active.did)),
      };
    }),
    'provider.setCallbacks': walletMethod(v.object({ isOn: v.boolean() }), async ({ isOn }) => {
      await db.setting['payments.callbacks'].set(isOn);
      changes.emit('provider');
    }),
    'offer.corridors': walletMethod(ProviderChoice, offers.corridors),
    'offer.find': walletMethod(v.object({ ...ProviderChoice.entries, wish: Wish }), async (input) =>
      offers.find(await me(), input, input.wish),
    ),

    'balance.list': walletMethod(v.void(), async () => balances.list(await me())),
    'balance.refresh': walletMethod(v.partial(ByProvider), async ({ pfiDid }) =>
      balances.refresh(await me(), pfiDid),
    ),

    'contact.list': walletMethod(v.void(), async () => contacts.list(await me())),
    'contact.save': walletMethod(
      v.object({
        contact: NewContactSchema,
        schema: v.optional(v.unknown()),
        replace: v.optional(v.boolean()),
      }),
      async ({ contact, schema, replace }) =>
        contacts.save(await me(), contactOf({ ...contact, replace }, schema)),
    ),
    'contact.remove': walletMethod(ById, async ({ id }) => contacts.remove(await me(), id)),

    'payment.requestQuote': walletMethod(QuoteRequestSchema, checkout.requestQuote),
    'payment.order': walletMethod(
      v.object({ id: v.string(), quoteId: v.string(), secret: v.string() }),
      checkout.order,
    ),
    'payment.cancel': walletMethod(ById, ({ id }) => checkout.cancel(id)),
    'payment.get': walletMethod(ById, async ({ id }) => {
      const exchange = await store.get(id);
      const view = viewOf(exchange);
      if (view.stage === 'unknown') follower.follow(id);
      return { ...view, twin: await repeats.warningFor(exchange) };
    }),
    'payment.draft': walletMethod(ByPayment, async ({ paymentId }) => ({
      draft: await drafts.get(paymentId),
      isOrdered: (await store.where('paymentId', paymentId)).some(mayBeOrdered),
    })),
    'payment.saveDraft': walletMethod(
      v.object({ ...ByPayment.entries, draft: DraftSchema }),
      ({ paymentId, draft }) => drafts.set(paymentId, draft),
    ),
    'payment.latestOf': walletMethod(ByPayment, async ({ paymentId }) =>
      (await store.where('paymentId', paymentId)).map(idOf).at(0),
    ),
    'payment.list': walletMethod(v.object({ search, limit: v.number() }), async (input) => {
      const found = await history(input.search);
      return { payments: found.slice(0, input.limit), total: found.length };
    }),
    'payment.refreshHistory': walletMethod(v.void(), async () => payments.refreshHistory(await me())),
    'payment.exportCsv': walletMethod(v.object({ search }), async (input) =>
      toCsv(await history(input.search)),
    ),
    'payment.receipt': walletMethod(ById, async ({ id }) => toReceipt(await store.get(id))),
  };
}

import { describe, expect, it, vi } from 'vitest';
import { WalletError } from '../../../lib/base/errors.ts';
import { MINUTE } from '../../../lib/base/time.ts';
import { notifyOfChange } from '../../../lib/features/payments/notices.ts';
import { unsealJson } from '../../../lib/features/payments/sealed.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { codeOf, eventually, nextPrompt, siteCall } from '../prompts/support.ts';
import { PASSWORD } from '../vault/support.ts';
import {
  CARD,
  DIALECTS,
  interceptor,
  marketplace,
  received,
  rewritten,
  skipTime,
  TO_ADA,
} from './support.ts';

const market = marketplace();
const intercept = interceptor();

describe('asking for a quote', () => {
  it.each([
    [{ amount: '0' }, 'more than zero'],
    [{ amount: '10.999' }, 'at most 2 decimal places'],
    [{ amount: '0.99' }, 'at least $1.00'],
    [{ amount: '10000.01' }, 'at most $10,000.00'],
    [{ amount: '500.01', payin: CARD }, 'at most $500.00'],
    [{ payout: { kind: 'SEPA', details: { accountHolder: 'Ada' } } }, 'IBAN'],
    [{ offeringId: 'offering_gone' }, 'withdrawn'],
    [
      { payoutCurrency: 'KES', payout: { kind: 'MOMO_MPESA', details: { phoneNumber: '254712345678' } } },
      'credential',
    ],
  ])('refuses %j before any RFQ', async (overrides, cause) => {
    const wallet = await market.wallet();
    await expect(wallet.ask(market.final, overrides)).rejects.toThrow(cause);
    expect(await wallet.db.exchanges.count()).toBe(0);
  });
});

describe.each(DIALECTS)('with the %s provider', (dialect) => {
  it.each([
    ['otherAmount', 'another amount'],
    ['otherCurrency', 'another currency'],
  ])('a signed quote with %s cannot be ordered', async (quote, cause) => {
    const [pfi, wallet] = [market[dialect], await market.wallet()];
    pfi.act({ quote });
    const id = await wallet.ask(pfi);
    const view = await wallet.reaches(id, {
      stage: 'unusable',
      mismatches: [expect.stringContaining(cause)],
    });
    expect(view.quote).toBeUndefined();
    const { thread } = await wallet.payments.store.get(id);
    await expect(wallet.order({ id, quote: thread[1].metadata })).rejects.toThrow('cannot be ordered');
  });

  it('the provider’s reason for refusing an order is shown', async () => {
    const wallet = await market.wallet();
    const payment = await wallet.quoted(market[dialect], { amount: '2000' });
    await wallet.order(payment);
    const reason = expect.stringMatching(/^The provider says: Your balance is below 200/);
    await wallet.reaches(payment.id, { stage: 'failed', reason, isOrdered: false });
  });
});

describe('a quote', () => {
  it('is ordered only with the password or the wallet PIN, as it was shown, and in time', async () => {
    const wallet = await market.wallet();
    const [payment, late] = await Promise.all([1, 2].map(() => wallet.quoted(market.final)));
    await wallet.vault.setPin('481516', PASSWORD);
    await expect(wallet.order(payment, '481517')).rejects.toThrow(/PIN|password/);
    await expect(wallet.order({ ...payment, quote: late.quote })).rejects.toThrow('cannot be ordered');
    expect(received(market.final, payment.id, 'order')).toEqual([]);
    await wallet.order(payment, '481516');
    expect(received(market.final, payment.id, 'order')).toHaveLength(1);
    skipTime(5 * MINUTE);
    await expect(wallet.order(late)).rejects.toThrow('expired');
  });

  it('of another exchange is not believed', async () => {
    const [pfi, wallet] = [market.final, await market.wallet()];
    const { thread } = await wallet.payments.store.get((await wallet.quoted(pfi)).id);
    intercept(pfi, ({ method, path }, pass) =>
      method === 'GET' && path.startsWith('/exchanges/')
        ? rewritten(pass, ([rfq]) => [rfq, thread[1]])
        : pass(),
    );
    await wallet.reaches(await wallet.ask(pfi), {
      stage: 'unusable',
      rejected: ['It belongs to another exchange.'],
    });
  });
});

describe('an order', () => {
  it.each([
    ['BANK_TRANSFER', true],
    ['STORED_BALANCE', false],
  ])('paid by %s, with an instruction but no link, calls for the user: %s', async (kind, calls) => {
    const wallet = await market.wallet();
    market.final.act({ paused: true });
    const payment = await wallet.quoted(market.final);
    await wallet.order(payment);
    await wallet.reaches(payment.id, { instructions: [{ side: 'payin', link: undefined }] });
    const after = await wallet.payments.store.get(payment.id);
    after.thread[0].data.payin.kind = kind;
    const platform = memoryPlatform();
    await notifyOfChange({ platform }, { ...after, thread: after.thread.slice(0, 3) }, after);
    expect(platform.shown.notices).toMatchObject(calls ? [{ title: 'Payment instructions are ready' }] : []);

    market.final.act();
    await wallet.reaches(payment.id, { stage: 'completed', instructions: [] });
  });

  it('cannot be cancelled where the offering says so', async () => {
    const wallet = await market.wallet();
    market.final.act({ paused: true });
    const payout = { kind: 'SPEI', details: { clabe: '1'.repeat(18) } };
    const payment = await wallet.quoted(market.final, { payoutCurrency: 'MXN', payout });
    await wallet.order(payment);
    await expect(wallet.page('payment.cancel', { id: payment.id })).rejects.toThrow('no longer be cancelled');
  });

  it('keeps its badge while the wallet is locked, and ends with one notification after the unlock', async () => {
    const wallet = await market.wallet();
    const { shown } = wallet.platform;
    market.legacy.act({ paused: true });
    const payment = await wallet.quoted(market.legacy);
    await wallet.order(payment);
    await wallet.vault.lock();
    shown.notices.length = 0;
    market.legacy.act();
    skipTime(2000);
    await wallet.platform.ring('payments');
    await eventually(() => expect(shown.badge).toBe(1));
    await wallet.vault.unlock(PASSWORD);
    await wallet.reaches(payment.id, { reason: 'The play money has arrived.' });
    await eventually(() => expect(shown.badge).toBe(0));
    expect(shown.notices).toMatchObject([{ title: 'Payment completed', route: `/activity/${payment.id}` }]);
  });
});

describe('a card’s security code', () => {
  const CODE = /"cvv":"7391"|"salt"/;

  it('reaches the provider, and is never on disk nor in a contact', async () => {
    const wallet = await market.wallet();
    const writes = [];
    wallet.db.exchanges.hook('creating', (_key, { sealed }) => void writes.push(sealed));
    wallet.db.exchanges.hook('updating', (_changes, _key, { sealed }) => void writes.push(sealed));
    const { id } = await wallet.pay(market.final, { payin: CARD });
    expect(received(market.final, id, 'rfq')[0].privateData.payin.paymentDetails).toEqual(CARD.details);
    const stored = JSON.stringify(
      await Promise.all(writes.map((sealed) => unsealJson(wallet.vault, sealed))),
    );
    expect(stored).toContain(CARD.details.cardNumber);
    expect(stored).not.toMatch(CODE);
    expect([...wallet.platform.session.values.values()].join()).not.toMatch(/"cvv"/);

    const schema = { type: 'object', properties: { x: { type: 'string', title: 'Card security code' } } };
    const contact = { name: 'Ada', currency: 'EUR', kind: CARD.kind, details: { ...CARD.details, x: '123' } };
    await wallet.page('contact.save', { contact, schema });
    const [{ details }] = await wallet.page('contact.list');
    expect(details).toEqual({ cardNumber: CARD.details.cardNumber, expiryDate: '12/30' });
  });

  it.each([
    ['outlasts the worker', false, 'quoted'],
    ['does not outlast the browser', true, 'failed'],
  ])('in an unsent RFQ %s', async (_name, browser, stage) => {
    let wallet = await market.wallet();
    const request = await wallet.request(market.final, { payin: CARD });
    market.final.act({ down: true });
    const id = await wallet.page('payment.requestQuote', request);
    await wallet.reaches(id, { problem: expect.any(String) });
    wallet.stop();
    await wallet.payments.store.lock(id, async () => market.final.act());
    skipTime(5000);
    wallet = await wallet.restart({ browser });
    await wallet.reaches(id, stage);
  });
});

describe('tbdex.pay', () => {
  const OPTIONS = { payoutCurrency: 'EUR', amount: '10' };

  async function connectedWallet() {
    const wallet = await market.wallet();
    const connecting = wallet.site('connect', {}, siteCall());
    const answer = { identity: { did: wallet.did }, grants: [], mayPublish: true, duration: 'forever' };
    await wallet.prompts.approve((await nextPrompt(wallet.prompts)).id, answer);
    await connecting;
    return wallet;
  }

  it('refuses strangers, frames and malformed options without a prompt', async () => {
    const wallet = await connectedWallet();
    const pay = (options, call) =>
      codeOf(wallet.site('tbdex.pay', { ...OPTIONS, ...options }, siteCall(call)));
    expect(await pay({}, { origin: 'https://stranger.test' })).toBe('notConnected');
    expect(await pay({}, { mayPrompt: false })).toBe('forbidden');
    for (const amount of [10, '0.00', '-1', '1e3', '1,5', ''])
      expect(await pay({ amount })).toBe('invalidRequest');
    for (const amount of ['10.999', '3.3000000000000007'])
      expect(await pay({ amount, payinCurrency: 'usd' })).toBe('invalidRequest');
    // The site is not on loopback, and the provider is.
    expect(await pay({ pfiDid: market.final.did })).toBe('forbidden');
    expect(await wallet.prompts.list()).toEqual([]);
  });

  async function promptAtQuote(overrides, options = OPTIONS) {
    const wallet = await connectedWallet();
    const call = siteCall();
    const result = wallet.site('tbdex.pay', options, call).catch((error) => error);
    const prompt = await nextPrompt(wallet.prompts);
    const { paymentId } = prompt.details;
    const payment = await wallet.quoted(market.final, { paymentId, payout: TO_ADA, ...overrides });
    return { wallet, call, result, prompt, payment };
  }

  it('is not paid by an approval alone, and its quote cannot be ordered afterwards', async () => {
    const { wallet, result, prompt, payment } = await promptAtQuote();
    await wallet.prompts.approve(prompt.id, {});
    expect((await result).code).toBe('rejected');
    await expect(wallet.order(payment)).rejects.toThrow('cannot be ordered');
  });

  it('gives the same exchange when the call is sent again', async () => {
    const { wallet, call, result, prompt, payment } = await promptAtQuote();
    await wallet.order(payment);
    await wallet.prompts.reject(prompt.id);
    expect((await result).exchangeId).toBe(payment.id);
    expect((await wallet.site('tbdex.pay', OPTIONS, call)).exchangeId).toBe(payment.id);
  });

  it('lets the user add to what the site gave, and change none of it', async () => {
    const payout = { paymentDetails: { iban: TO_ADA.details.iban.toLowerCase() } };
    const { wallet, prompt } = await promptAtQuote({}, { amount: '10', payoutCurrency: 'eur', payout });
    const elsewhere = { ...TO_ADA, details: { ...TO_ADA.details, iban: 'FR1420041010050500013M02606' } };
    for (const change of [{ payout: elsewhere }, { amount: '9' }]) {
      const asking = wallet.ask(market.final, { paymentId: prompt.details.paymentId, ...change });
      await expect(asking).rejects.toThrow('not the payment that the site asked for');
    }
  });

  it('does not send a lost order again once the prompt is rejected', async () => {
    const { wallet, result, prompt, payment } = await promptAtQuote();
    market.final.act({ lose: { kind: 'order', part: 'request' } });
    await wallet.order(payment);
    await wallet.prompts.reject(prompt.id);
    await wallet.reaches(payment.id, { isStopping: true, paid: 'unknown' });
    skipTime(MINUTE);
    expect((await result).code).toBe('rejected');
    expect(await wallet.view(payment.id)).toMatchObject({ stage: 'cancelled', paid: 'no' });
    expect(received(market.final, payment.id, 'order')).toEqual([]);
  });

  it('tells a resent call of its order although the provider cannot be looked up', async () => {
    const wallet = await market.wallet();
    const call = siteCall({ origin: 'http://localhost:5173' });
    const options = { ...OPTIONS, pfiDid: market.final.did };
    const result = wallet.payments.payForSite(options, call);
    const prompt = await nextPrompt(wallet.prompts);
    const payment = await wallet.quoted(market.final, { paymentId: prompt.details.paymentId });
    await wallet.order(payment);
    await wallet.prompts.approve(prompt.id, {});
    await result;
    const lookUp = vi
      .spyOn(wallet.resolver, 'resolve')
      .mockRejectedValue(new WalletError('unavailable', 'No relay answers.'));
    expect((await wallet.payments.payForSite(options, call)).exchangeId).toBe(payment.id);
    expect(lookUp).toHaveBeenCalled();
  });

  it('keeps the provider’s reason from the site', async () => {
    const { wallet, result, prompt, payment } = await promptAtQuote(
      { amount: '2000' },
      { ...OPTIONS, amount: '2000' },
    );
    await wallet.order(payment);
    await wallet.prompts.reject(prompt.id);
    expect(await result).toMatchObject({ code: 'rejected', message: expect.not.stringContaining('balance') });
  });
});

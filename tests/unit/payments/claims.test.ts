// What the wallet says about money, held against what the provider did.
import { describe, expect, it } from 'vitest';
import { DAY, MINUTE } from '../../../lib/base/time.ts';
import { eventually } from '../prompts/support.ts';
import { PASSWORD } from '../vault/support.ts';
import {
  CARD,
  DIALECTS,
  IBAN,
  interceptor,
  marketplace,
  received,
  rewritten,
  skipTime,
  sync,
  TO_ADA,
} from './support.ts';

const market = marketplace();
const intercept = interceptor();

async function secondDevice(first, pfi) {
  const wallet = await market.wallet(first);
  await wallet.page('provider.add', { pfiDid: pfi.did });
  return wallet;
}

describe.each(DIALECTS)('a second device that holds only a quote of the %s provider', (dialect) => {
  it.each([
    [true, { stage: 'completed', paid: 'yes' }],
    [false, { stage: 'expired', paid: 'no' }],
  ])('does not know until the provider tells (ordered: %s), and warns', async (isOrdered, end) => {
    const [pfi, other] = [market[dialect], market[DIALECTS.find((name) => name !== dialect)]];
    const laptop = await market.wallet();
    const phone = await market.wallet(laptop);
    const payment = await laptop.quoted(pfi);
    intercept(pfi, ({ method }, pass) => (method === 'GET' ? new Response('', { status: 503 }) : pass()));
    await sync(laptop, phone);
    await phone.reaches(payment.id, { stage: 'quoted', paid: 'unknown' });
    await phone.vault.lock();
    intercept(pfi, (_request, pass) => pass());
    if (isOrdered) await laptop.order(payment);
    laptop.stop();
    pfi.act({ down: true });
    skipTime(2 * DAY);
    await phone.vault.unlock(PASSWORD);
    await phone.reaches(payment.id, { stage: 'unknown', paid: 'unknown', problem: expect.any(String) });
    expect(await phone.page('payment.exportCsv', {})).toContain(',unknown,,0,');
    expect((await phone.quoted(other)).twin).toMatchObject({ id: payment.id, paid: 'unknown' });
    pfi.act();
    await phone.reaches(payment.id, end);
  });
});

it('does not call another device’s live quote unpaid because its own clock is fast', async () => {
  const pfi = market.final;
  const laptop = await market.wallet();
  const phone = await market.wallet(laptop);
  const payment = await laptop.quoted(pfi);
  const date = new Date().toUTCString();
  let reads = 0;
  intercept(pfi, async (_request, pass) => {
    const { status, body } = await pass();
    reads++;
    return new Response(body, { status, headers: { date } });
  });
  await sync(laptop, phone);
  await phone.reaches(payment.id, 'quoted');
  laptop.stop();
  await phone.vault.lock();
  skipTime(DAY);
  const before = reads;
  await phone.vault.unlock(PASSWORD);
  await eventually(async () => {
    await phone.platform.ring('payments');
    expect(reads).toBeGreaterThan(before + 2);
  });
  expect(await phone.view(payment.id)).toMatchObject({ paid: 'unknown' });
  intercept(pfi, (_request, pass) => pass());
  await phone.reaches(payment.id, { stage: 'expired', paid: 'no' });
});

it('warns of a payment that only the provider knows', async () => {
  const lost = await market.wallet();
  const { id } = await lost.pay(market.final);
  const wallet = await secondDevice(lost, market.final);
  await wallet.reaches(await wallet.ask(market.final), { twin: { id, paid: 'yes' } });
});

it('warns at Pay of a payment that another device made after the quote was shown', async () => {
  const [pfi, laptop] = [market.final, await market.wallet()];
  const phone = await secondDevice(laptop, pfi);
  intercept(pfi, ({ path, method }, pass) =>
    path === '/exchanges' && method === 'GET' ? new Response('', { status: 503 }) : pass(),
  );
  const payment = await phone.quoted(pfi);
  const { id } = await laptop.pay(pfi);
  await expect(phone.order(payment)).rejects.toThrow('could not check whether this is a second payment');
  intercept(pfi, (_request, pass) => pass());
  await expect(phone.order(payment)).rejects.toThrow('this could be a second payment');
  expect(received(pfi, payment.id, 'order')).toEqual([]);
  expect((await phone.view(payment.id)).twin).toMatchObject({ id });
  await phone.order(payment);
  expect(received(pfi, payment.id, 'order')).toHaveLength(1);
});

it('needs no provider for a request that an older wallet gave up unanswered', async () => {
  const [pfi, laptop] = [market.final, await market.wallet()];
  const { thread, offering } = await laptop.payments.store.get((await laptop.quoted(pfi)).id);
  pfi.act({ down: true });
  const wallet = await market.wallet(laptop);
  const given = {
    version: 1,
    dialect: 'final',
    providerName: 'Baobab',
    offering,
    ended: { stage: 'failed' },
  };
  await wallet.payments.store.save({ ...given, thread: [thread[0]] });
  await wallet.reaches(thread[0].metadata.id, { stage: 'failed', paid: 'no' });
});

it('makes no failure of messages that it cannot read', async () => {
  const [pfi, lost] = [market.final, await market.wallet()];
  pfi.act({ refund: true });
  const { id } = await lost.pay(pfi);
  const wallet = await secondDevice(lost, pfi);
  const garble = (message) => (message.metadata.kind === 'quote' ? { ...message, data: {} } : message);
  intercept(pfi, ({ path }, pass) =>
    path.endsWith(id) ? rewritten(pass, (all) => all.map(garble)) : pass(),
  );
  await wallet.page('payment.refreshHistory');
  expect(await wallet.view(id)).toMatchObject({ stage: 'unknown', paid: 'unknown' });
  intercept(pfi, (_request, pass) => pass());
  await wallet.reaches(id, { stage: 'refunded', paid: 'returned' });
});

describe('with @tbdex/http-server 2.x', () => {
  it('a completed payment arrives as completed, also where it was stored in the wrong dialect', async () => {
    const [pfi, lost] = [market.final, await market.wallet()];
    pfi.act({ httpServer2: true });
    const { id } = await lost.pay(pfi);
    const wallet = await secondDevice(lost, pfi);
    await wallet.page('payment.refreshHistory');
    const { store } = wallet.payments;
    const whole = await store.get(id);
    expect(await wallet.view(id)).toMatchObject({ stage: 'completed', rejected: [] });

    const misread = await secondDevice(lost, pfi);
    await misread.payments.store.save({
      ...whole,
      dialect: 'legacy',
      thread: [whole.thread[0], whole.thread.at(-1)],
    });
    await misread.page('payment.refreshHistory');
    expect(await misread.payments.store.get(id)).toMatchObject({ dialect: 'final', thread: whole.thread });
  });

  it('backs out with a close, which after an order proves no refund', async () => {
    const [pfi, wallet] = [market.final, await market.wallet()];
    pfi.act({ httpServer2: true, paused: true });
    const [quoted, ordered] = [await wallet.quoted(pfi), await wallet.quoted(pfi)];
    await wallet.order(ordered);
    for (const { id } of [quoted, ordered]) {
      await wallet.page('payment.cancel', { id });
      await eventually(() => expect(received(pfi, id, 'close')).toHaveLength(1));
    }
    await wallet.reaches(quoted.id, { stage: 'cancelled', paid: 'no' });
    await wallet.reaches(ordered.id, { stage: 'cancelling', paid: 'unknown', cancelRefusal: undefined });
  });
});

it.each(['is lost', 'comes after the end'])('says so when a cancellation %s', async (how) => {
  const [pfi, wallet] = [market.final, await market.wallet()];
  pfi.act({ paused: true });
  const { id, quote } = await wallet.quoted(pfi);
  await wallet.order({ id, quote });
  intercept(pfi, ({ method }, pass) => (method === 'PUT' ? new Response('', { status: 504 }) : pass()));
  if (how === 'is lost') await wallet.page('payment.cancel', { id });
  pfi.act();
  skipTime(2000);
  await wallet.reaches(id, { reason: expect.any(String) });
  if (how !== 'is lost') await expect(wallet.page('payment.cancel', { id })).rejects.toThrow('no longer');
  await wallet.reaches(id, { stage: 'completed', cancelRefusal: expect.stringContaining('too late') });
  await eventually(() => expect(wallet.platform.shown.notices.at(-1).title).toMatch(/not cancelled/i));
});

it('is not on its way while the provider waits for the user’s money', async () => {
  const wallet = await market.wallet();
  market.final.act({ paused: true });
  const payment = await wallet.quoted(market.final, { payin: CARD });
  await wallet.order(payment);
  await wallet.reaches(payment.id, { label: 'Waiting for you to pay', awaitsPayin: true });
});

it('exports a CSV from which the balance follows', async () => {
  const [pfi, wallet] = [market.final, await market.wallet()];
  const account = { type: 'savings', routingNumber: '123456789', number: '55554444' };
  await wallet.pay(pfi, { amount: '100' });
  await wallet.pay(pfi, { payin: CARD });
  await wallet.pay(pfi, {
    payoutCurrency: 'USD',
    payin: { kind: 'BANK_TRANSFER' },
    payout: { kind: 'STORED_BALANCE' },
  });
  await wallet.pay(pfi, {
    payoutCurrency: 'USD',
    payout: { kind: 'ACH', details: { accountHolder: 'Ada', account } },
  });
  pfi.act({ refund: true });
  await wallet.pay(pfi, { amount: '7' });
  const [names, ...lines] = (await wallet.page('payment.exportCsv', {}))
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  const column = (name) => lines.map((cells) => cells[names.indexOf(name)]);
  const sum = (name) => column(name).reduce((total, cell) => total + Number(cell), 0);
  expect(1000 + sum('Into balance') - sum('Out of balance')).toBeCloseTo(
    Number(pfi.balanceOf(wallet.did, 'USD')),
  );
  expect(column('Type')).toEqual(['payment', 'withdrawal', 'deposit', 'payment', 'payment']);
  const { payments } = await wallet.page('payment.list', { limit: 9 });
  expect(column('Payout fee')).toEqual(payments.map(({ quote }) => quote.payout.fee));
  for (const search of ['$100.25', 'withdraw', 'debit card']) {
    expect((await wallet.page('payment.list', { search, limit: 9 })).total, search).toBe(1);
  }
});

it('saves a contact when it is paid, without its reference, and replaces one only when asked', async () => {
  const [pfi, wallet] = [market.final, await market.wallet()];
  const accounts = async () =>
    (await wallet.page('contact.list')).map(({ name, details }) => [name, details]);
  const payout = { ...TO_ADA, details: { ...TO_ADA.details, reference: 'Rent, May' } };
  await wallet.pay(pfi, { payout, saveAs: { name: 'Amina' } });
  await eventually(async () => expect(await accounts()).toEqual([['Amina', TO_ADA.details]]));

  const other = { ...TO_ADA, details: { accountHolder: 'Amina B', iban: 'FR1420041010050500013M02606' } };
  await expect(wallet.ask(pfi, { payout: other, saveAs: { name: 'amina' } })).rejects.toThrow(
    'another account',
  );
  const replacing = { payout: other, saveAs: { name: 'amina', replace: true } };
  const { id } = await wallet.quoted(pfi, replacing);
  await wallet.page('payment.cancel', { id });
  await wallet.reaches(id, 'cancelled');
  expect(await accounts()).toEqual([['Amina', TO_ADA.details]]);
  await wallet.pay(pfi, replacing);
  await eventually(async () => expect(await accounts()).toEqual([['amina', other.details]]));
});

it('keeps a draft sealed, without security codes, and gives it only when unlocked', async () => {
  const wallet = await market.wallet();
  const recipients = { SEPA: { values: TO_ADA.details, saveAs: '' } };
  const draft = { wish: { amount: '10' }, recipients, payins: { [CARD.kind]: CARD.details } };
  await wallet.page('payment.saveDraft', { paymentId: 'one', draft });
  await wallet.vault.lock();
  await expect(wallet.page('payment.draft', { paymentId: 'one' })).rejects.toMatchObject({ code: 'locked' });
  const { session, local } = wallet.platform;
  expect(JSON.stringify([...session.values.values(), ...local.values.values()])).not.toContain(IBAN);
  skipTime(MINUTE);
  await wallet.vault.unlock(PASSWORD);
  const { draft: kept } = await wallet.page('payment.draft', { paymentId: 'one' });
  expect(kept.recipients).toEqual(recipients);
  expect(Object.keys(kept.payins[CARD.kind])).toEqual(['cardNumber', 'expiryDate']);
});

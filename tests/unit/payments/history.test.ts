import * as legacyLibrary from '@tbdex/protocol';
import * as finalLibrary from 'tbdex-protocol-final';
import { describe, expect, it } from 'vitest';
import { toCsv } from '../../../lib/features/payments/exports.ts';
import { matchesSearch } from '../../../lib/features/payments/summary.ts';
import { DIALECTS, IBAN, interceptor, marketplace, received, rewritten, skipTime, sync } from './support.ts';

const market = marketplace();
const intercept = interceptor();

const listOf = async (wallet) => (await wallet.page('payment.list', { limit: 100 })).payments;

describe('two devices', () => {
  it('share one encrypted history, in which only the device that asked can order or cancel a quote', async () => {
    const pfi = market.final;
    const laptop = await market.wallet();
    const phone = await market.wallet(laptop);
    const payment = await laptop.quoted(pfi, { recipient: 'Aunt Ada' });
    const carried = await sync(laptop, phone);
    const onTheWire = carried.map(({ message, data }) => JSON.stringify(message) + Buffer.from(data ?? []));
    expect(onTheWire.join()).not.toMatch(new RegExp([IBAN, 'Aunt Ada', payment.id, pfi.did].join('|')));

    await phone.reaches(payment.id, {
      stage: 'quoted',
      recipient: 'Aunt Ada',
      askedHere: false,
      canCancel: false,
    });
    const [refusal] = await Promise.all([
      phone.order(payment).catch((error) => error),
      laptop.order(payment),
    ]);
    expect(refusal.message).toContain('on the device that asked');
    skipTime(2000);
    for (const device of [phone, laptop])
      await device.reaches(payment.id, { reason: 'The play money has arrived.' });
    await sync(phone, laptop);
    await sync(laptop, phone);
    expect(await listOf(phone)).toEqual(await listOf(laptop));
    expect(received(pfi, payment.id, 'order')).toHaveLength(1);
  });
});

describe.each(DIALECTS)('with the %s provider', (dialect) => {
  it('payments that only the provider knows are merged in once, and their receipts verify', async () => {
    const pfi = market[dialect];
    const lost = await market.wallet();
    // More than fit on a page of the final provider.
    const paid = await Promise.all(['1', '2', '3', '4'].map((amount) => lost.pay(pfi, { amount })));
    const wallet = await market.wallet(lost);
    await wallet.page('provider.add', { pfiDid: pfi.did });
    for (const _round of [1, 2]) expect(await wallet.page('payment.refreshHistory')).toEqual([]);
    const outline = (payments) => payments.map(({ id, stage, recipient }) => [id, stage, recipient]).sort();
    expect(outline(await listOf(wallet))).toEqual(
      paid.map(({ id }) => [id, 'completed', 'Ada Okafor']).sort(),
    );

    const { Parser } = dialect === 'legacy' ? legacyLibrary : finalLibrary;
    const { offering, messages } = JSON.parse(await wallet.page('payment.receipt', { id: paid[0].id }));
    expect((await Parser.parseResource(JSON.stringify(offering))).id).toBe(messages[0].data.offeringId);
    for (const message of messages) {
      expect((await Parser.parseMessage(JSON.stringify(message))).exchangeId).toBe(paid[0].id);
    }
  });
});

it('leaves out a stranger’s exchange, and reads on after one that the provider will not give', async () => {
  const pfi = market.final;
  const [stranger, lost] = [await market.wallet(), await market.wallet()];
  const [theirs, ours] = await Promise.all([stranger.quoted(pfi), lost.quoted(pfi)]);
  const { thread } = await stranger.payments.store.get(theirs.id);
  const wallet = await market.wallet(lost);
  await wallet.page('provider.add', { pfiDid: pfi.did });
  intercept(pfi, ({ path }, pass) => {
    if (path === '/exchanges') return rewritten(pass, () => ['rfq_gone', theirs.id, ours.id]);
    return path.endsWith(theirs.id) ? Response.json({ data: thread }) : pass();
  });
  expect(await wallet.page('payment.refreshHistory')).toMatchObject([
    { problem: expect.stringContaining('no such') },
  ]);
  expect(await listOf(wallet)).toMatchObject([{ id: ours.id }]);
});

it('shows no balance that was changed after signing', async () => {
  const [pfi, wallet] = [market.legacy, await market.wallet()];
  await wallet.page('provider.add', { pfiDid: pfi.did });
  const inflate = (balance) => ({ ...balance, data: { ...balance.data, available: '9000' } });
  intercept(pfi, (_request, pass) => rewritten(pass, (balances) => balances.map(inflate)));
  await wallet.page('balance.refresh', {});
  expect(await wallet.page('balance.list')).toMatchObject([
    { amounts: [], problem: expect.stringContaining('signature is not valid') },
  ]);
});

const PAYMENT = {
  id: 'rfq_1',
  createdAt: new Date(2026, 0, 31, 23, 30).getTime(),
  stage: 'completed',
  label: 'Completed',
  paid: 'yes',
  type: 'payment',
  payinMethod: { kind: 'DEBIT_CARD', name: 'Debit card' },
  payoutMethod: { kind: 'MOMO_MPESA', name: 'M-Pesa' },
  providerName: 'Baobab',
  recipient: 'Zoë Müller',
  payoutDetails: [['IBAN', IBAN]],
  amount: '1234.5',
  payinCurrency: 'USD',
};

describe('search', () => {
  it.each([
    '',
    'ZOE  muller',
    'Zoe\u0308',
    'usd baobab',
    '1,234.50',
    '1.234,50',
    '1 234,50',
    '2026-01-31',
    'de89 3704 0044',
    '$1,234.50',
    'M-Pesa',
    'debit card',
    'Jan 31, 2026',
    'To Zoë',
  ])('finds %j', (words) => expect(matchesSearch(PAYMENT, words)).toBe(true));

  it.each(['zoe acacia', '1234.6', '€1,234.50', 'withdraw', '.*'])('does not find %j', (words) =>
    expect(matchesSearch(PAYMENT, words)).toBe(false),
  );
});

describe('CSV', () => {
  it.each([
    ['Zoë', 'Zoë'],
    ['=1+1', "'=1+1"],
    ['+254712345678', "'+254712345678"],
    ['-1', "'-1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['\t=1', "' =1"],
    ['＝1', "'＝1"],
    ['a;=1', `"a;'=1"`],
    ['a,"b"', '"a,""b"""'],
    ['a\n=1', 'a =1'],
  ])('writes %j as %s', (recipient, cell) => {
    const [header, row, ...rest] = toCsv([{ ...PAYMENT, recipient }]).split('\r\n');
    expect(header).toMatch(/^\ufeffDate,Status,Provider,Recipient,/);
    expect(row).toBe(
      `${new Date(PAYMENT.createdAt).toISOString()},completed,Baobab,${cell},1234.5,,,USD,,,IBAN: ${IBAN},,rfq_1,payment,Debit card,M-Pesa,,yes,0,0,`,
    );
    expect(rest).toEqual(['']);
  });

  it('lets no carriage return start a row', () => {
    expect(toCsv([{ ...PAYMENT, recipient: 'a\r=1\r\n=2' }]).match(/\r|\n/g)).toHaveLength(4);
  });
});

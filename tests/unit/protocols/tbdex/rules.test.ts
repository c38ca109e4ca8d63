// What the wallet makes of messages that have been verified one by one.
import { describe, expect, it } from 'vitest';
import { stageOf } from '../../../../lib/features/payments/stage.ts';
import { rankOffers } from '../../../../lib/protocols/money/rank-offers.ts';
import { brokenLimit, estimate, routesOf } from '../../../../lib/protocols/tbdex/pricing.ts';
import { readInstructions, safeLink } from '../../../../lib/protocols/tbdex/progress.ts';
import { quoteMismatches, readQuote } from '../../../../lib/protocols/tbdex/quote.ts';
import { extendThread } from '../../../../lib/protocols/tbdex/thread.ts';

const [ME, PFI] = ['did:example:me', 'did:example:pfi'];
let count = 0;

function message(kind, data = {}, overrides = {}) {
  const [from, to] = ['rfq', 'order', 'cancel'].includes(kind) ? [ME, PFI] : [PFI, ME];
  const createdAt = new Date(++count * 1000).toISOString();
  const metadata = {
    kind,
    id: `${kind}_${count}`,
    exchangeId: 'rfq_1',
    from,
    to,
    createdAt,
    protocol: '1.0',
  };
  return { metadata: { ...metadata, ...overrides }, data, signature: '' };
}

const side = (currencyCode, subtotal, fee, total) => ({ currencyCode, subtotal, fee, total });
const quoteOf = (payin, payout = side('EUR', '9', '0', '9')) =>
  message('quote', { expiresAt: '2999-01-01T00:00:00Z', payin, payout });

const rfq = message('rfq', { payin: { amount: '0.1' } });
const quote = quoteOf(side('USD', '0.10', '0.2', '0.3'));
const order = message('order');

describe('an exchange', () => {
  it('takes messages in any order, although the clocks differ', () => {
    const status = message('orderstatus', {}, { createdAt: new Date(0).toISOString() });
    const all = [rfq, quote, order, status, message('close')];
    expect(extendThread([rfq], all.toReversed())).toEqual({ thread: all, rejected: [] });
  });

  it.each([
    ['another exchange', [], message('quote', {}, { exchangeId: 'rfq_2' })],
    ['someone else', [], message('quote', {}, { to: 'did:example:other' })],
    ['another protocol', [], message('quote', {}, { protocol: '2.0' })],
    ['that party', [quote], message('order', {}, { from: PFI, to: ME })],
    ['that party', [], message('quote', {}, { from: ME, to: PFI })],
    ['second quote', [quote], message('quote')],
    ['before any order', [quote], message('orderstatus')],
    ['closed', [quote, order, message('close')], message('orderstatus')],
  ])('refuses a message: %s', (cause, earlier, next) => {
    const thread = [rfq, ...earlier];
    expect(extendThread(thread, [next])).toEqual({
      thread,
      rejected: [expect.stringContaining(cause)],
    });
  });

  it.each([
    ['ordered', ['PAYIN_SETTLED']],
    ['failed', ['PAYIN_EXPIRED']],
    ['refunding', ['PAYOUT_FAILED', 'REFUND_PENDING']],
    ['refunded', ['PAYOUT_FAILED', 'REFUND_SETTLED'], { success: true }],
    ['failed', ['REFUND_FAILED'], { success: true }],
    ['completed', ['PAYOUT_SETTLED'], {}],
    ['completed', [], { success: true }],
    ['failed', [], { success: false }],
    ['closed', ['PAYIN_SETTLED'], {}],
  ])('is %s after %j and the close %j', (stage, statuses, close) => {
    const reports = statuses.map((status) => message('orderstatus', { status }));
    const thread = [rfq, quote, order, ...reports, ...(close ? [message('close', close)] : [])];
    expect(stageOf({ thread })).toBe(stage);
  });
});

describe('a quote', () => {
  const offering = { data: { payin: { currencyCode: 'USD' }, payout: { currencyCode: 'EUR' } } };

  it.each([
    [[], quote],
    [['charges another currency'], quoteOf(side('CAD', '0.1', '0', '0.1'))],
    [['not the sum'], quoteOf(side('USD', '0.1', '0.2', '0.30000000000000004'))],
    [['not the sum'], quoteOf(side('USD', '0.1', '0', '0.1'), side('EUR', '9', '1', '9'))],
    [['Nothing would arrive'], quoteOf(side('USD', '0.1', '0', '0.1'), side('EUR', '0', '1', '1'))],
  ])('has the faults %j', (faults, given) => {
    expect(quoteMismatches(readQuote(given), rfq, offering)).toEqual(
      faults.map((fault) => expect.stringContaining(fault)),
    );
  });

  it('keeps its legacy payment instruction back until the order, and its link unless https', () => {
    const paymentInstruction = { instruction: 'Pay here', link: 'http://pay.test' };
    const legacy = quoteOf({ amount: '1', paymentInstruction }, { amount: '1' });
    expect(readInstructions([rfq, legacy])).toEqual([]);
    expect(readInstructions([rfq, legacy, order])).toEqual([
      { side: 'payin', text: 'Pay here', linkWithheld: true },
    ]);
  });
});

it.each([
  ['https://pay.test:8443/x', 'pay.test:8443'],
  ['https://pаy.test', 'xn--py-7kc.test'],
  ['https://bank.test@evil.test', undefined],
  ['javascript:alert(1)', undefined],
  ['pay.test/x', undefined],
])('shows the link %s with the host %s', (link, host) => expect(safeLink(link)?.host).toBe(host));

describe('offers', () => {
  const routes = (rate, payins, payout = {}) =>
    routesOf({
      data: {
        payoutUnitsPerPayinUnit: rate,
        payin: { currencyCode: 'USD', min: '5', max: '100', methods: payins },
        payout: { currencyCode: 'EUR', max: '150', methods: [{ estimatedSettlementTime: 60, ...payout }] },
      },
    });

  it('are priced exactly, rounding what arrives down', () => {
    const [route] = routes('1.1', [{ kind: 'A', fee: '0.2' }], { fee: '0.01' });
    expect(estimate(route, '90071992547409.93')).toMatchObject({
      total: '90071992547410.13',
      arrives: '99079191802150.91',
    });
  });

  it('have their method’s limits in place of their currency’s, on both sides', () => {
    const [plain, own] = routes('1', [{ kind: 'A' }, { kind: 'B', max: '200' }, { kind: 'A', max: '1' }]);
    expect(brokenLimit(plain, '100')).toBeUndefined();
    expect(brokenLimit(plain, '101')).toMatchObject({ side: 'payin', bound: 'max' });
    expect(brokenLimit(own, '150')).toBeUndefined();
    expect(brokenLimit(own, '151')).toMatchObject({ side: 'payout', bound: 'max' });
    expect(brokenLimit(own, '4.99')).toMatchObject({ side: 'payin', bound: 'min' });
  });

  it('are ranked by what arrives after both fees, then by speed, with broken limits last', () => {
    const offers = [
      routes('9', [{ kind: 'past its limit', max: '6' }]),
      routes('1.2', [{ kind: 'payout fee' }], { fee: '3' }),
      routes('1.2', [{ kind: 'payin fee', fee: '3' }]),
      routes('1', [{ kind: 'slow' }], { estimatedSettlementTime: 600 }),
      routes('1', [{ kind: 'fast' }]),
    ].map(([route]) => ({ ...route, ...estimate(route, '10'), brokenLimit: brokenLimit(route, '10') }));
    const ranked = rankOffers(offers).map(({ payin }) => payin.kind);
    expect(ranked).toEqual(['fast', 'slow', 'payin fee', 'payout fee', 'past its limit']);
  });
});

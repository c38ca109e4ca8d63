// Paying, and what the screens say about it, held against the providers' own books.
import assert from 'node:assert/strict';
import { MINUTE } from '../../../lib/base/time.ts';
import { skip } from './clock.ts';
import { PASSWORD } from './device.ts';

export const IBANS = ['DE89370400440532013000', 'FR1420041010050500013M02606', 'NL91ABNA0417164300'];

const kindsOf = (deal) => deal?.messages.map(({ metadata }) => metadata.kind) ?? [];
const isOrdered = (deal) => kindsOf(deal).includes('order');
const hasStatus = (deal, status) => deal?.messages.some(({ data }) => Object.values(data).includes(status));
const isCalledOff = (deal) =>
  kindsOf(deal).includes('cancel') ||
  hasStatus(deal, 'PAYOUT_FAILED') ||
  deal.messages.some(
    ({ metadata }) => metadata.kind === 'close' && metadata.from === deal.messages[0].metadata.from,
  );

const isOrder = ({ request }) => typeof request?.body === 'string' && request.body.includes('"kind":"order"');

/** What must be in a provider's books for a screen to say this. */
const EVIDENCE = {
  'paid: yes': (deal) => hasStatus(deal, 'PAYIN_SETTLED') || hasStatus(deal, 'REFUND_INITIATED'),
  'paid: returned': (deal) => hasStatus(deal, 'REFUND_SETTLED'),
  'paid: no': (deal) => !isOrdered(deal),
  'stage: ordered': isOrdered,
  'stage: completed': (deal) => hasStatus(deal, 'PAYOUT_SETTLED'),
  'stage: cancelled': (deal) => !hasStatus(deal, 'PAYOUT_SETTLED'),
  'stage: expired': (deal) => !isOrdered(deal),
  'stage: failed': (deal) => !isOrdered(deal) || isCalledOff(deal),
};

export function money(life) {
  const { random, world } = life;
  /** Few, so that the user comes to pay one again. */
  const bills = ['40.25', '12'].map((amount, index) => ({
    amount,
    provider: random.pick(world.providers),
    payout: { kind: 'SEPA', details: { accountHolder: 'Ada Okafor', iban: IBANS[index] } },
  }));
  /** Every claim so far. One that was true must stay so: "Nothing was paid" cannot be followed by a payment. */
  const claims = new Map();
  /** The last press of Pay for each exchange. `repeats` is an earlier payment that no warning named. */
  const pressed = new Map();
  const warnedAtPay = new Set();
  let hasAsked = false;

  const dealsOf = (did) => [...world.deals()].filter(([, { messages }]) => messages[0].metadata.from === did);

  async function askForQuote(device) {
    const { amount, provider, payout } = random() < 0.75 ? bills[0] : bills[1];
    life.tell(`$${amount} at the ${provider.dialect} provider`);
    hasAsked = true;
    await device.page('identity.select', { did: life.firstDid });
    await life.retry(() => device.page('provider.add', { pfiDid: provider.did }));
    const wish = { amount, payinCurrency: 'USD', payoutCurrency: 'EUR' };
    const offer = await life.retry(async () =>
      (await device.page('offer.find', { pfiDid: provider.did, wish })).find(
        ({ payin }) => payin.kind === 'STORED_BALANCE',
      ),
    );
    if (!offer) return undefined;
    const { did, pfiDid, offeringId } = offer;
    const request = { did, pfiDid, offeringId, amount, payin: { kind: 'STORED_BALANCE' }, payout };
    const id = await device.page('payment.requestQuote', { ...request, paymentId: crypto.randomUUID() });
    await life.watch(async () => (await device.page('payment.get', { id })).stage !== 'quoting');
    return id;
  }

  /** The user heeds a warning about half of the time. */
  async function confirm(device, id, quitWhen) {
    const deals = dealsOf(life.firstDid);
    const { stage, quote, twin, amount } = await device.page('payment.get', { id });
    life.tell(`${id.slice(-6)} is ${stage}${twin ? ', with a warning' : ''}`);
    if (stage !== 'quoted') return;
    if (twin) life.count('repeatWarnings');
    if (twin && random() < 0.5) return device.page('payment.cancel', { id });
    const earlier = deals.find(
      ([other, deal]) =>
        other !== id &&
        deal.messages[0].data.payin.amount === amount &&
        isOrdered(deal) &&
        !isCalledOff(deal),
    );
    pressed.set(id, { device, repeats: !twin && !warnedAtPay.has(id) && earlier?.[0] });
    if (quitWhen) device.quitWhen(quitWhen);
    life.tell('presses Pay');
    await device.page('payment.order', { id, quoteId: quote.id, secret: PASSWORD }).catch((error) => {
      if (warnedAtPay.has(id) || !error.message.includes('second payment')) throw error;
      life.tell(error.message);
      life.count('warningsAtPay');
      warnedAtPay.add(id);
      return confirm(device, id, quitWhen);
    });
  }

  async function pay(device, quitWhen) {
    const id = await askForQuote(device);
    if (id) await confirm(device, id, quitWhen);
  }

  /** On any device, and before a provider can answer, so that the wallet speaks from what it holds. */
  async function comeBackLate() {
    const device = random.pick(life.devices);
    life.tell(`back on ${device.name} after the quote ran out`);
    for (const { url } of world.providers) life.weather.down.add(url);
    skip(7 * MINUTE);
    await life.retry(() => device.wake().then(() => checkClaims(device)));
    for (const { url } of world.providers) life.weather.down.delete(url);
  }

  /** The browser quits as the provider takes the order, and the quote runs out before anyone looks again. */
  async function payAndQuit(device) {
    life.ifInterrupted(comeBackLate, { staysClosed: true });
    await pay(device, (event) => isOrder(event) && event.response);
  }

  async function paymentsOn(device) {
    await device.page('identity.select', { did: life.firstDid });
    return (await device.page('payment.list', { limit: 100 })).payments;
  }

  /** Opens a payment from Home, and does what its screen offers. */
  async function openPayment(device) {
    const { id } = random.pick(await paymentsOn(device)) ?? {};
    if (!id) return askForQuote(device);
    const { stage, askedHere, canCancel } = await device.page('payment.get', { id });
    if (stage === 'quoted' && askedHere && random() < 0.7) return confirm(device, id);
    life.tell(`${canCancel ? 'cancels' : 'looks at'} ${id.slice(-6)}, which is ${stage}`);
    await (canCancel ? device.page('payment.cancel', { id }) : device.page('payment.refreshHistory'));
  }

  function checkBooks() {
    const deals = new Map(dealsOf(life.firstDid));
    for (const [text, { id, claim }] of claims)
      assert.ok(EVIDENCE[claim](deals.get(id)), `${text}, which is untrue.`);
    for (const [id, deal] of deals) {
      const orders = kindsOf(deal).filter((kind) => kind === 'order').length;
      assert.ok(orders <= Number(pressed.has(id)), `${id.slice(-6)} was ordered ${orders} times.`);
      const { device, repeats } = pressed.get(id) ?? {};
      if (orders > 0 && repeats)
        assert.fail(`${device.name} paid ${id.slice(-6)} after ${repeats.slice(-6)}, with no warning.`);
    }
    return deals;
  }

  async function checkClaims(device) {
    if (!hasAsked) return;
    for (const { id, paid, stage } of (await device.page('payment.list', { limit: 100 })).payments) {
      for (const claim of [`paid: ${paid}`, `stage: ${stage}`].filter((each) => each in EVIDENCE)) {
        claims.set(`${device.name} said of ${id.slice(-6)} "${claim}"`, { id, claim });
        life.count('paymentClaims');
      }
    }
    checkBooks();
  }

  /** Every order that a provider took shows on every device, with its end. */
  async function checkEnd(devices) {
    if (!hasAsked) return;
    const ordered = [...checkBooks()].filter(([, deal]) => isOrdered(deal));
    for (const device of devices) {
      const payments = await paymentsOn(device);
      for (const [id, deal] of ordered) {
        const { stage = 'missing' } = payments.find((payment) => payment.id === id) ?? {};
        const ends = hasStatus(deal, 'PAYOUT_SETTLED') ? ['completed'] : ['refunded', 'cancelled'];
        assert.ok(ends.includes(stage), `On ${device.name}, the order ${id.slice(-6)} is ${stage}.`);
      }
    }
    life.figures.orders = ordered.length;
  }

  return {
    steps: { pay: (device) => pay(device), payAndQuit, askForQuote, openPayment },
    checkClaims,
    checkEnd,
  };
}

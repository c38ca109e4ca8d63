import { describe, expect, it } from 'vitest';
import { MINUTE, SECOND } from '../../../lib/base/time.ts';
import { submitMessage } from '../../../lib/protocols/tbdex/client.ts';
import { createOrder } from '../../../lib/protocols/tbdex/messages.ts';
import { leaveRowsSealed } from '../../../lib/runtime/database/sealing/layer.ts';
import { createDatabase } from '../../support/base-services.ts';
import { eventually } from '../prompts/support.ts';
import { DIALECTS, interceptor, marketplace, received, rewritten, skipTime } from './support.ts';

const market = marketplace();
const intercept = interceptor();
const PAST_FLIGHT = 16 * SECOND;
const never = new Promise(() => {});

/**
 * Stops the worker dead at the nth edge of a write of an exchange or of a request about one.
 * Resolves whether it got that far before `work` ended.
 */
async function stopsAtEdge(wallet, pfi, nth, work, beforeStop = () => {}) {
  let edges = 0;
  let onStop;
  const stopped = new Promise((resolve) => {
    onStop = resolve;
  });
  function edge() {
    if (++edges < nth) return undefined;
    onStop(true);
    return never;
  }
  async function betweenEdges(effect) {
    await edge();
    const result = await effect();
    await edge();
    return result;
  }
  const { exchanges } = wallet.db;
  const put = exchanges.put.bind(exchanges);
  exchanges.put = (row) => betweenEdges(() => put(row));
  intercept(pfi, ({ path }, pass) => (path.startsWith('/exchanges') ? betweenEdges(pass) : pass()));
  const hasStopped = await Promise.race([stopped, work().then(() => false)]);
  await beforeStop();
  wallet.stop();
  intercept(pfi, (_request, pass) => pass());
  return hasStopped;
}

describe.each(DIALECTS)('with the %s provider', (dialect) => {
  it('a second order would be charged, which the other tests rely on', async () => {
    const [pfi, wallet] = [market[dialect], await market.wallet()];
    const payment = await wallet.quoted(pfi, { amount: '100' });
    await wallet.order(payment);
    const { thread } = await wallet.payments.store.get(payment.id);
    const second = await createOrder(await wallet.identities.signer(wallet.did), thread);
    await submitMessage({ endpoint: pfi.url }, dialect, second);
    expect(pfi.balanceOf(wallet.did, 'USD')).toBe({ legacy: '798.00', final: '799.50' }[dialect]);
  });

  it('a stop before or after any write or request of the RFQ gives one exchange', async () => {
    const pfi = market[dialect];
    let nth = 0;
    for (let hasStopped = true; hasStopped; ) {
      let wallet = await market.wallet();
      const input = await wallet.request(pfi);
      const before = pfi.received.length;
      const quoted = async () => wallet.reaches(await wallet.page('payment.requestQuote', input), 'quoted');
      hasStopped = await stopsAtEdge(wallet, pfi, ++nth, async () => {
        // The wait ends with the worker that it watches.
        const { store } = wallet.payments;
        const saved = new Promise((resolve) => store.onSave(({ after }) => after.thread[1] && resolve()));
        await Promise.all([saved, wallet.page('payment.requestQuote', input)]);
      });
      wallet = await wallet.restart({ browser: nth % 4 < 2 });
      const { id } = await quoted();
      expect(pfi.received.slice(before), `edge ${nth}`).toMatchObject([{ metadata: { id } }]);
      wallet.stop();
    }
    expect(nth).toBeGreaterThan(10);
  });

  it('a stop before or after any write or request of the order gives one order', async () => {
    const pfi = market[dialect];
    pfi.act({ paused: true });
    let nth = 0;
    for (let hasStopped = true; hasStopped; ) {
      let wallet = await market.wallet();
      const payment = await wallet.quoted(pfi);
      await eventually(async () => expect((await wallet.db.exchanges.get(payment.id)).unshared).toBe(0));
      let stored;
      const readStored = async () => {
        stored = (await wallet.payments.store.get(payment.id)).outgoing?.message;
      };
      hasStopped = await stopsAtEdge(wallet, pfi, ++nth, () => wallet.order(payment), readStored);
      skipTime(PAST_FLIGHT);
      wallet = await wallet.restart({ browser: nth % 4 < 2 });
      await wallet.order(payment);
      await wallet.reaches(payment.id, 'ordered');
      expect(received(pfi, payment.id, 'order'), `edge ${nth}`).toEqual([stored ?? expect.anything()]);
      wallet.stop();
    }
    expect(nth).toBeGreaterThan(8);
  });

  it('confirmations at the same moment give one order', async () => {
    const [pfi, wallet] = [market[dialect], await market.wallet()];
    const request = await wallet.request(pfi);
    const ids = await Promise.all([1, 2, 3].map(() => wallet.page('payment.requestQuote', request)));
    expect(new Set(ids).size).toBe(1);
    const payment = await wallet.reaches(ids[0], 'quoted');
    await Promise.all([1, 2, 3].map(() => wallet.order(payment)));
    expect(await wallet.page('payment.requestQuote', { ...request, amount: '11' })).toBe(payment.id);
    expect(received(pfi, payment.id, 'order')).toHaveLength(1);
  });
});

describe('an order whose fate is unknown', () => {
  /** Orders, and gives the wallet a gateway's error while the order has not reached the provider. */
  async function heldOrder(script) {
    const [pfi, wallet] = [market.final, await market.wallet()];
    pfi.act({ paused: true, ...script });
    const payment = await wallet.quoted(pfi);
    const held = { pfi, wallet, payment, sends: [], reads: 0 };
    intercept(pfi, ({ method }, pass) => {
      if (method === 'PUT') return held.sends.push(pass) && new Response('', { status: 504 });
      held.reads++;
      return pass();
    });
    await wallet.order(payment);
    return held;
  }

  it('is not sent again while the provider may still be working on it', async () => {
    const held = await heldOrder();
    const { pfi, wallet, payment, sends, reads } = held;
    skipTime(5 * SECOND);
    await eventually(() => expect(held.reads).toBeGreaterThan(reads + 2));
    expect(sends).toHaveLength(1);
    await wallet.page('payment.cancel', { id: payment.id });
    expect(await wallet.view(payment.id)).toMatchObject({ stage: 'ordering', paid: 'unknown' });
    await sends[0]();
    await wallet.reaches(payment.id, {
      stage: 'ordered',
      cancelRefusal: expect.stringContaining('too late'),
    });
    expect(received(pfi, payment.id, 'order')).toHaveLength(1);
  });

  it('stays open while the provider is down, and ends once the quote has expired without it', async () => {
    const { pfi, wallet, payment, sends } = await heldOrder({ quoteSeconds: 30 });
    pfi.act({ down: true });
    skipTime(MINUTE);
    await wallet.reaches(payment.id, {
      stage: 'ordering',
      problem: expect.stringContaining('not be reached'),
    });
    pfi.act();
    await wallet.reaches(payment.id, {
      stage: 'expired',
      reason: expect.stringContaining('before the provider'),
    });
    expect(sends).toHaveLength(1);
  });

  it('counts as placed when a provider that lists nothing of it answers the repeat with 409', async () => {
    const { pfi, wallet, payment, sends } = await heldOrder();
    await sends[0]();
    const quoteOnly = (messages) => messages.filter(({ metadata }) => metadata.kind === 'quote');
    intercept(pfi, ({ method }, pass) =>
      method === 'PUT' ? new Response('', { status: 409 }) : rewritten(pass, quoteOnly),
    );
    skipTime(PAST_FLIGHT);
    await wallet.reaches(payment.id, 'ordered');
  });
});

describe('one payment', () => {
  it('gives up its first quote when it asks for another', async () => {
    const wallet = await market.wallet();
    const first = await wallet.quoted(market.legacy, { paymentId: 'one' });
    const second = await wallet.quoted(market.final, { paymentId: 'one' });
    await expect(wallet.order(first)).rejects.toThrow('cannot be ordered');
    await wallet.order(second);
    await eventually(() => expect(received(market.legacy, first.id, 'close')).toHaveLength(1));
  });

  it('is not ordered again from a profile that was put back to before its order', async () => {
    let wallet = await market.wallet();
    const payment = await wallet.quoted(market.legacy);
    const { db } = wallet;
    const backup = await db.transaction('r', db.tables, () => {
      leaveRowsSealed();
      return Promise.all(db.tables.map((table) => table.toArray()));
    });
    await wallet.order(payment);
    wallet.stop();
    const disk = createDatabase(db.name);
    for (const [index, table] of disk.tables.entries()) {
      await table.clear();
      await table.bulkPut(backup[index]);
    }
    // With nothing to follow, only the confirmation itself can learn of the order.
    await disk.exchanges.update(payment.id, { followed: 0, unshared: 0 });
    disk.close();
    wallet = await wallet.restart();
    expect((await wallet.view(payment.id)).isOrdered).toBe(false);
    await wallet.order(payment);
    expect(received(market.legacy, payment.id, 'order')).toHaveLength(1);
    expect((await wallet.view(payment.id)).isOrdered).toBe(true);
  });

  it('warns when it repeats one of the last day', async () => {
    const wallet = await market.wallet();
    const { id } = await wallet.pay(market.final);
    expect((await wallet.quoted(market.legacy, { amount: '10.00' })).twin.id).toBe(id);
    expect((await wallet.quoted(market.final, { amount: '10.01' })).twin).toBeUndefined();
  });
});

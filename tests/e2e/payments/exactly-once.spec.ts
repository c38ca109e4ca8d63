// The sandbox's providers charge a second order like the first, and `received` counts even exact repeats.
import { expect } from '@playwright/test';
import { test } from '../../support/e2e.ts';
import { EURO_FEE, expectStage, payButton, payingWallet, received, signal } from './support.ts';

const world = payingWallet();
const AMOUNT = 10;

/** Takes one payment through each provider, side by side, and checks that each was charged once. */
async function paysOnce(journey) {
  const payments = world.sandbox.pfis.map((pfi) => ({ pfi, before: world.balance(pfi) }));
  await journey(payments);
  for (const { pfi, page, id, before } of payments) {
    await page.bringToFront();
    await expectStage(page, 'Completed');
    expect(received(pfi, id, 'rfq')).toHaveLength(1);
    expect(received(pfi, id, 'order')).toHaveLength(1);
    expect(world.balance(pfi)).toBe(before - AMOUNT - EURO_FEE[pfi.dialect]);
  }
}

async function ask(payments) {
  for (const payment of payments) Object.assign(payment, await world.ask(payment.pfi, `${AMOUNT}`));
}

async function confirm(payments) {
  for (const { page } of payments) {
    await page.bringToFront();
    await world.confirm(page);
  }
}

test('a double click in each of two windows', () =>
  paysOnce(async (payments) => {
    await ask(payments);
    for (const { pfi, page, id } of payments) {
      const windows = [page, await world.wallet.dashboard(`/activity/${id}`)];
      for (const window of windows) await window.getByLabel('Wallet password').fill(world.wallet.password);
      // No order gets through, and so no window learns of one, until all four clicks are made.
      const clicked = signal();
      pfi.act({ delay: () => clicked.given });
      for (const window of windows) {
        await payButton(window).evaluate((button) => [button.click(), button.click()]);
      }
      clicked.give();
      await expectStage(windows[1], 'Completed');
    }
  }));

const INTERRUPTIONS = {
  'the worker is stopped': () => world.wallet.killWorker(),
  async 'the browser restarts'(payments) {
    await world.restartBrowser();
    for (const payment of payments) payment.page = await world.wallet.dashboard(`/activity/${payment.id}`);
  },
};

/** Holds the next message of this kind at each provider, interrupts the wallet, and then loses it. */
async function interruptDuring(step, payments, { kind, part, interrupt }) {
  const interrupted = signal();
  const arrivals = payments.map(({ pfi }) => {
    const arrival = signal();
    const meanwhile = () => {
      arrival.give();
      return interrupted.given;
    };
    pfi.act({ lose: { kind, part, meanwhile } });
    return arrival.given;
  });
  await step(payments);
  await Promise.all(arrivals);
  await interrupt(payments);
  interrupted.give();
}

for (const [name, interrupt] of Object.entries(INTERRUPTIONS)) {
  for (const part of ['request', 'reply']) {
    test(`${name} and the ${part} is lost, at the RFQ and again at the order`, () =>
      paysOnce(async (payments) => {
        await interruptDuring(ask, payments, { kind: 'rfq', part, interrupt });
        await interruptDuring(confirm, payments, { kind: 'order', part, interrupt });
      }));
  }
}

test('the replies to the RFQ and to the order are lost', () =>
  paysOnce(async (payments) => {
    const loss = { part: 'reply', interrupt() {} };
    await interruptDuring(ask, payments, { ...loss, kind: 'rfq' });
    await interruptDuring(confirm, payments, { ...loss, kind: 'order' });
  }));

test('orders go on after a restart with no payment on screen, with a badge and then a notification', () =>
  paysOnce(async (payments) => {
    for (const { pfi } of payments) pfi.act({ paused: true });
    await ask(payments);
    await confirm(payments);
    for (const { page } of payments) await expectStage(page, 'On its way');
    await world.restartBrowser();

    const [worker] = world.wallet.context.serviceWorkers();
    const badge = () => worker.evaluate(() => chrome.action.getBadgeText({}));
    await expect.poll(badge).toBe('2');
    for (const { pfi } of payments) pfi.act();
    await expect.poll(badge).toBe('');
    await expect
      .poll(async () => Object.keys(await worker.evaluate(() => chrome.notifications.getAll())))
      .toEqual(expect.arrayContaining(payments.map(({ id }) => `/activity/${id}`)));
    for (const payment of payments) payment.page = await world.wallet.dashboard(`/activity/${payment.id}`);
  }));

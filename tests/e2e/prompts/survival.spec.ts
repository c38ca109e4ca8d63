import { expect } from '@playwright/test';
import { approveIn, nextPrompt } from '../../../sdk/testing/prompts.ts';
import { test } from '../../support/e2e.ts';
import { NOTE, notesProtocol, sharedWallet } from './support.ts';

const world = sharedWallet({ server: false });
const REJECTED = { code: 'rejected' };
const NOTES = { permissionRequests: [{ protocolDefinition: notesProtocol() }] };

const prompt = () => nextPrompt(world.wallet.context);
const closed = (page) => expect.poll(() => page.isClosed()).toBe(true);

/** Holds a page still, bridge and all, so that it cannot wake a stopped worker. */
async function suspend(page) {
  const session = await world.wallet.context.newCDPSession(page);
  await session.send('Debugger.enable');
  const paused = new Promise((resolve) => session.once('Debugger.paused', resolve));
  await session.send('Runtime.evaluate', { expression: 'setTimeout(() => { debugger; })' });
  await paused;
  return session;
}

test.describe('the worker stops', () => {
  const moments = {
    async before(window) {
      await world.wallet.killWorker();
      return approveIn(window);
    },
    async during(window) {
      await window.getByRole('button', { name: 'Approve' }).click({ trial: true });
      return (await Promise.all([approveIn(window), world.wallet.killWorker()]))[0];
    },
    async after(window) {
      const shown = await approveIn(window);
      await world.wallet.killWorker();
      return shown;
    },
  };
  for (const [moment, approve] of Object.entries(moments)) {
    test(`${moment} an approval: one prompt, one effect, and the promise settles`, async () => {
      const site = await world.openSite();
      await site.connect(NOTES);
      const window = await prompt();
      await window.getByLabel('Identity').selectOption('A new one for this app');
      await window.getByLabel('Name of the new identity').fill(`Made ${moment}`);
      const { pin } = await approve(window);
      const [{ value }] = await site.outcomes();
      expect(value.did).toMatch(/^did:dht:/);
      expect(value.did).not.toBe(world.wallet.did);
      expect(await site.pins()).toEqual([pin]);
      expect(world.prompts()).toHaveLength(1);
      await (await world.openSite()).connect();
      await expect((await prompt()).getByRole('option', { name: `Made ${moment}` })).toHaveCount(1);
      await world.wallet.reject();
    });
  }

  test('and calls and subscriptions go on', async () => {
    const { page } = await world.connectedSite(NOTES);
    await page.evaluate(async ({ protocol }) => {
      window.seen = [];
      const subscriptionHandler = (record) => seen.push(record.id);
      await web5.dwn.records.subscribe({ message: { filter: { protocol } }, subscriptionHandler });
    }, NOTE);
    await world.wallet.killWorker();
    const id = await page.evaluate(
      async (message) => (await web5.dwn.records.create({ data: {}, message })).record.id,
      NOTE,
    );
    await expect.poll(() => page.evaluate(() => seen)).toEqual([id]);
  });
});

test('closing the prompt rejects, asking again prompts again, and so does a request straight after', async () => {
  const site = await world.openSite();
  await site.connect();
  await (await prompt()).close();
  expect(await site.outcomes()).toEqual([REJECTED]);

  await site.page.evaluate(() => ask(web5.connect().then(() => web5.did.sign({ challenge: 'next' }))));
  expect(await world.wallet.approve()).toMatchObject({ origin: site.origin, pin: (await site.pins())[1] });
  expect((await world.wallet.approve()).text).toContain('Sign in');
  expect(await site.outcomes()).toEqual([{ value: expect.stringMatching(/^ey/) }]);
});

test('locked: calls share one unlock window, closing it rejects, and unlocking lets them go on', async () => {
  const { wallet } = world;
  const site = await world.connectedSite(NOTES);
  const query = (count) =>
    site.page.evaluate(
      ([protocol, length]) => {
        const request = { message: { filter: { protocol } } };
        for (let index = 0; index < length; index++)
          ask(web5.dwn.records.query(request).then(({ status }) => status.code));
      },
      [NOTE.protocol, count],
    );
  await wallet.lock();
  await query(1);
  const window = await prompt();
  await wallet.killWorker();
  await window.close();
  expect(await site.outcomes()).toEqual([REJECTED]);

  // Only the user's own input opens it again.
  await site.page.keyboard.press('a');
  await query(200);
  expect((await wallet.approve()).origin).toBe(site.origin);
  expect(await site.outcomes()).toEqual(Array(200).fill({ value: 200 }));
  expect(world.prompts()).toHaveLength(3);

  const stranger = await world.openSite();
  await wallet.lock();
  await stranger.connect();
  expect((await wallet.approve()).pin).toBe((await stranger.pins())[0]);
  expect(await stranger.outcomes()).toEqual([{ value: { did: wallet.did } }]);
});

test('200 requests in a loop open one window, and three rejections bring a pause', async () => {
  const site = await world.openSite();
  await site.page.evaluate(() => {
    for (let index = 0; index < 200; index++) ask(web5.connect());
  });
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual(Array(200).fill(REJECTED));
  expect(world.prompts()).toHaveLength(1);
  for (const _ of [2, 3]) {
    await site.connect();
    await world.wallet.reject();
  }
  await site.connect();
  expect(await site.outcomes()).toEqual([REJECTED, REJECTED, { code: 'rateLimited' }]);
});

const departures = {
  closes: (session) => session.send('Page.close'),
  navigates: (session) => session.send('Page.navigate', { url: 'about:blank' }),
  reloads: (session) => session.send('Page.reload'),
};
for (const [departure, leave] of Object.entries(departures)) {
  test(`a tab that ${departure} takes its prompt with it, whether the worker runs or not`, async () => {
    for (const stopsWorker of [false, true]) {
      const { page, connect } = await world.openSite();
      await connect();
      const window = await prompt();
      const session = await suspend(page);
      if (stopsWorker) await world.wallet.killWorker();
      await leave(session);
      await closed(window);
    }
  });
}

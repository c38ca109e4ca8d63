import { setImmediate } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { startRestartableServer } from '../../soak/servers.ts';
import { simulate } from '../../soak/simulation.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { addServer, launchDevice, lostTexts, serverRow, simulated } from './support.ts';

const SEED = 1;
const SKEWS = [0, 300_000, -300_000];

const running = [];
const devices = [];
let servers;
let proxies;

async function keep(starting) {
  const item = await starting;
  running.push(item);
  return item;
}

const methodOf = ({ message }) => message && message.descriptor.interface + message.descriptor.method;

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  test.setTimeout(480_000);
  const [relay, site] = [await keep(startDidRelay()), await keep(serveSite())];
  servers = await Promise.all([0, 1].map(() => keep(startRestartableServer(relay.url))));
  proxies = await Promise.all(servers.map(({ url }) => keep(startFaultProxy(url))));
  const place = { relay, site, server: proxies[0] };
  const first = await launchDevice(place);
  devices.push(first);
  await addServer(first, proxies[1]);
  for (const skew of SKEWS.slice(1))
    devices.push(await launchDevice({ ...place, phrase: first.phrase, skew }));
});

test.afterAll(async () => {
  await Promise.all(devices.map((device) => device.close()));
  await Promise.all(running.map((item) => item.stop()));
});

test('three wallets and two servers converge through faults, a restart and wrong clocks', async () => {
  for (const { dashboard } of devices) {
    for (const proxy of proxies) await expect(serverRow(dashboard, proxy)).toContainText('Connected');
  }
  const figures = await simulate({
    ...{ seed: SEED, steps: 20, pause: 400, proxies },
    async onStep(step) {
      if (step !== 10) return;
      // Killed in the middle of an edit, the stock server can damage that record for good.
      while (proxies[0].isServerBusy()) await setImmediate();
      void servers[0].restart();
    },
    wasRestarted: servers[0].restarts,
    // A site can ask only one of them. "Sync now" has compared each wallet's messages with both.
    serverTexts: () => [],
    wallets: devices.map(simulated),
  });
  expect(figures.faults).toBeGreaterThan(0);
  expect(figures.deletes).toBeGreaterThan(0);
  for (const [index, device] of devices.entries()) {
    const offset = Date.parse((await device.write('What time is it?')).time) - Date.now();
    expect(Math.abs(offset - SKEWS[index])).toBeLessThan(60_000);
  }
  await devices.pop().close();
});

test('the edits that lost are under Conflicts, to bring back or discard', async () => {
  const [laptop, phone] = devices;
  const { dashboard } = laptop;
  const button = (name, scope = dashboard) => scope.getByRole('button', { name, exact: true });
  const card = (text) => dashboard.locator('section').filter({ hasText: text });
  async function discard(scope) {
    await button('Discard', scope).first().click();
    await button('Discard it').click();
    await expect(dashboard.getByRole('dialog')).toHaveCount(0);
  }
  for (const _ of await lostTexts(laptop)) await discard();
  await expect(dashboard.getByText('No conflicts')).toBeVisible();
  await expectAccessible(dashboard);

  const notes = [await laptop.write('one'), await laptop.write('two'), await laptop.write('three')];
  await expect.poll(async () => Object.values(await phone.texts())).toContain('three');
  await laptop.synced();
  for (const proxy of proxies) {
    proxy.setFaults(() => 'drop');
    proxy.cut();
  }
  const markup = `<img src=x onerror=alert(1)> ${'long'.repeat(100)}`;
  // Past 30,000 bytes the data is a file of its own, which must outlive its record's row.
  const large = 'Call the dentist. '.repeat(3000);
  await laptop.edit(notes[0].id, 'Milk and bread');
  await laptop.edit(notes[1].id, large);
  await laptop.edit(notes[2].id, markup);
  await phone.edit(notes[0].id, 'Milk and eggs');
  await phone.remove(notes[1].id);
  await phone.remove(notes[2].id);
  // The phone's changes get through first. Its clock, which runs ahead, tells them apart.
  const isLaptopWrite = ({ message }) =>
    message?.recordId && Date.parse(message.descriptor.messageTimestamp) < Date.now();
  for (const proxy of proxies) proxy.setFaults((request) => (isLaptopWrite(request) ? 'drop' : undefined));
  await phone.synced();
  for (const proxy of proxies) proxy.setFaults();
  await laptop.synced();

  await expect(card('Milk and bread')).toContainText('Milk and eggs');
  await expect(card('Call the dentist')).toContainText('The record was deleted elsewhere.');
  await expect(card(markup)).toBeVisible();
  await expectAccessible(dashboard);
  await button('Bring it back instead').click();
  await button('Bring it back as a new record', card('Call the dentist')).click();
  await discard(card(markup));
  await expect(dashboard.getByText('No conflicts')).toBeVisible();
  await expect.poll(phone.texts).toMatchObject({ [notes[0].id]: 'Milk and bread' });
  await expect.poll(async () => Object.values(await phone.texts())).toContain(large);
  expect(Object.values(await phone.texts())).not.toContain(markup);
});

test('a server that never answers holds up no other', async () => {
  const [laptop, phone] = devices;
  for (const device of [laptop, phone]) await device.synced();
  proxies[0].setFaults(() => 'stall');
  const notes = [];
  for (let count = 0; count < 12; count++) notes.push(await laptop.write(`past the slow one ${count}`));
  // Behind requests that hang until their time limit, four at a time, these would take a minute.
  const texts = async () => Object.keys(await phone.texts());
  await expect.poll(texts).toEqual(expect.arrayContaining(notes.map(({ id }) => id)));
  await expect
    .poll(() => proxies[0].requests)
    .toContainEqual(
      expect.objectContaining({
        fault: 'stall',
        message: expect.objectContaining({ recordId: notes[0].id }),
      }),
    );
  proxies[0].setFaults();
  proxies[0].cut();
  for (const device of [laptop, phone]) await device.synced();
});

test('a 50 MB record arrives whole after being cut off in each direction', async () => {
  const [laptop, phone] = devices;
  const cuts = { RecordsWrite: [{ uploadBytes: 20e6 }], MessagesRead: [{ downloadBytes: 20e6 }] };
  // With the second server away, the record has one way to go.
  proxies[1].setFaults(() => 'drop');
  proxies[1].cut();
  proxies[0].setFaults((request) => cuts[methodOf(request)]?.shift());
  const digest = await laptop.writeFilm(50_000_000);
  await expect.poll(phone.films, { timeout: 200_000 }).toEqual([digest]);
  expect(cuts).toEqual({ RecordsWrite: [], MessagesRead: [] });
});

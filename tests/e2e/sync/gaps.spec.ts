// Two devices of one identity, and what can come between them.
import { expect } from '@playwright/test';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { serveSite, test } from '../../support/e2e.ts';
import { startStockAgent } from '../../support/stock-agent.ts';
import { addService, button, field, peerDocument, rows, saveWith } from '../identities/support.ts';
import { launchDevice, NOTES, serverRow } from './support.ts';

const PAST_A_HEARTBEAT = { timeout: 120_000 };

let [relay, site, server, proxy, laptop, phone] = [];

const expectText = (device, { id }, text, options) =>
  expect.poll(async () => (await device.texts())[id], options).toBe(text);
const socketsOpened = () => proxy.requests.filter(({ isSocket }) => isSocket).length;
const showIdentity = (device) => device.show(`/identities/${device.did}`, 'Personal');

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  [relay, site] = await Promise.all([startDidRelay(), serveSite()]);
  server = await startDwnServer({ relayUrls: [relay.url] });
  proxy = await startFaultProxy(server.url);
  laptop = await launchDevice({ relay, site, server: proxy });
  await laptop.synced();
  phone = await launchDevice({ relay, site, server: proxy, phrase: laptop.phrase });
});

test.afterAll(async () => {
  await Promise.all([laptop, phone].map((device) => device?.close()));
  await Promise.all([proxy, server, site, relay].map((item) => item?.stop()));
});

test('a silent socket is noticed, and what it missed arrives', async () => {
  for (const { dashboard } of [laptop, phone])
    await expect(serverRow(dashboard, proxy)).toContainText('Connected');
  const before = socketsOpened();
  proxy.muteSockets();
  await expectText(phone, await laptop.write('unheard'), 'unheard', PAST_A_HEARTBEAT);
  await expect.poll(socketsOpened, PAST_A_HEARTBEAT).toBeGreaterThan(before);
});

test('without sockets, the other device polls', async () => {
  proxy.setFaults(({ isSocket }) => (isSocket ? 'drop' : undefined));
  proxy.cut();
  await phone.synced();
  await expectText(phone, await laptop.write('polled'), 'polled');
  proxy.setFaults();
});

test('a write, two edits and a delete are made offline, before the first push', async () => {
  proxy.setFaults(() => 'drop');
  proxy.cut();
  const [gone, kept] = [await laptop.write('gone'), await laptop.write('kept')];
  for (const text of ['edit 1', 'edit 2']) for (const { id } of [gone, kept]) await laptop.edit(id, text);
  expect(await laptop.remove(gone.id)).toBe(true);
  await laptop.killWorker();
  proxy.setFaults();
  for (const device of [laptop, phone]) await device.synced();
  const texts = await phone.texts();
  expect([texts[gone.id], texts[kept.id]]).toEqual([undefined, 'edit 2']);
});

test('a device catches up after a lock, during which its newest message was deleted', async () => {
  const note = await laptop.write('first');
  await laptop.edit(note.id, 'the newest message');
  for (const device of [laptop, phone]) await device.synced();
  await phone.lock();
  await laptop.remove(note.id);
  const later = await laptop.write('later');
  await laptop.synced();
  await phone.unlock();
  await expectText(phone, later, 'later');
  await expectText(phone, note, undefined);
});

test('a server that lost its data is filled again, and a stock agent shares the identity', async () => {
  await server.stop();
  server = await startDwnServer({ relayUrls: [relay.url], port: server.port });
  for (const device of [laptop, phone]) await device.synced();

  await showIdentity(laptop);
  await button(laptop.dashboard, 'Export with keys').click();
  await field(laptop.dashboard.getByRole('dialog'), 'Password').fill(laptop.password);
  const portableDid = JSON.parse((await saveWith(laptop.dashboard, 'Save the file')).text);
  const stock = await startStockAgent(portableDid, { relayUrl: relay.url, dataPath: test.info().outputDir });
  const note = { protocol: NOTES.protocol, protocolPath: 'note', dataFormat: 'text/plain' };
  await stock.sync();
  const { record } = await stock.dwn.records.create({ data: 'theirs', message: note });
  await stock.sync();
  await expectText(laptop, record, 'theirs');
  await laptop.edit(record.id, 'theirs, edited by us');
  await laptop.synced();
  await stock.sync();
  const { records } = await stock.dwn.records.query({ message: { filter: note } });
  const texts = await Promise.all(records.map(async ({ id, data }) => [id, await data.text()]));
  expect(Object.fromEntries(texts)).toEqual(await laptop.texts());
});

test('non-Latin tags sync, and a large record with them is not counted as backed up', async () => {
  const tags = { title: '買い物 🛒' };
  await expectText(phone, await laptop.write('small', tags), 'small');
  await laptop.write('x'.repeat(30_001), tags);
  await laptop.show('/servers', 'Backup servers');
  await expect(serverRow(laptop.dashboard, proxy)).toContainText('cannot hand it back');
  await laptop.show('/', /./);
  await expect(laptop.dashboard.getByText('Your backup needs attention')).toBeVisible();
});

test('a stale device builds on the newer document, and two updates in one second both land', async () => {
  const published = async () =>
    (await peerDocument(relay.url, laptop.did)).service.map(({ id }) => id.split('#')[1]).sort();
  for (const device of [laptop, phone]) await showIdentity(device);
  await addService(laptop.dashboard, 'first', 'https://first.test');
  await expect.poll(published).toEqual(['dwn', 'first']);

  // The clock stands still in the worker, so both updates fall in one second.
  const [worker] = phone.context.serviceWorkers();
  await worker.evaluate(() => {
    const now = Date.now();
    Date.now = () => now;
  });
  for (const name of ['second', 'third']) {
    await addService(phone.dashboard, name, `https://${name}.test`);
    await expect.poll(published).toContain(name);
  }
  expect(await published()).toEqual(['dwn', 'first', 'second', 'third']);
  await expect(rows(phone.dashboard, 'Services')).toHaveCount(4);
});

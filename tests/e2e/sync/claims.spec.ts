// Two devices of one identity, through a slow link, a failing server, a conflict and a move from a dead server.
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { waitUntilSynced } from '../../../sdk/testing/sync.ts';
import { serveSite, test } from '../../support/e2e.ts';
import { enterAddress, launchDevice, serverRow } from './support.ts';

let [relay, site, first, second, old, next, laptop, phone, note] = [];

const button = ({ dashboard }, name) => dashboard.getByRole('button', { name, exact: true });
const stored = (proxy) =>
  proxy.requests.filter(({ message, status }) => status === 202 && message.recordId === note.id);
function cutOff() {
  old.setFaults(() => 'drop');
  old.cut();
}

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  [relay, site] = [await startDidRelay(), await serveSite()];
  [first, second] = await Promise.all([0, 1].map(() => startDwnServer({ relayUrls: [relay.url] })));
  [old, next] = [await startFaultProxy(first.url), await startFaultProxy(second.url)];
  laptop = await launchDevice({ relay, server: old, site });
  note = await laptop.write('first');
  await waitUntilSynced(laptop.dashboard);
  phone = await launchDevice({ relay, server: old, site, phrase: laptop.phrase });
});

test.afterAll(async () => {
  for (const device of [laptop, phone]) await device?.close();
  for (const item of [old, next, first, second, site, relay]) await item?.stop();
});

test('the server stays within 5 s of constant edits, and gets one that it failed on', async () => {
  old.setFaults(({ isSocket }) => (isSocket ? undefined : { delay: 100 }));
  for (let edits = 0; stored(old).length < 8; edits++) {
    await laptop.edit(note.id, `edit ${edits}`);
    await pause(80);
    const newest = Date.parse(stored(old).at(-1).message.descriptor.messageTimestamp);
    if (stored(old).length > 1) expect(Date.now() - newest).toBeLessThan(5000);
  }
  const reply = { code: 400, detail: 'Database is not open' };
  old.setFaults(({ message }) => (message?.recordId ? { reply } : undefined));
  await laptop.edit(note.id, 'last');
  await expect.poll(() => old.requests.filter(({ fault }) => fault?.reply).length).toBeGreaterThan(1);
  old.setFaults();
  await expect.poll(phone.texts).toEqual({ [note.id]: 'last' });
});

test('an old error goes when the server is back, and a settled conflict closes on both devices', async () => {
  const doomed = await laptop.write('doomed');
  await expect.poll(phone.texts).toHaveProperty([doomed.id]);
  cutOff();
  await laptop.edit(doomed.id, 'rescued');
  await phone.remove(doomed.id);
  await button(laptop, 'Sync now').click();
  const result = laptop.dashboard.getByRole('region', { name: 'Result of the sync' });
  await expect(result.getByRole('alert')).toBeVisible();
  old.setFaults();
  await expect(result).toContainText('Sync finished');
  for (const device of [phone, laptop]) await waitUntilSynced(device.dashboard);
  await laptop.show('/conflicts', 'Conflicts');
  await laptop.dashboard
    .getByRole('button', { name: /Bring.*back/ })
    .first()
    .click();
  await expect.poll(async () => Object.values(await phone.texts()).sort()).toEqual(['last', 'rescued']);
  await expect(phone.dashboard.getByRole('link', { name: 'Conflicts', exact: true }).first()).toBeVisible();
  await expect(phone.dashboard.getByRole('link', { name: '1 conflict' })).toHaveCount(0);
  await laptop.show('/servers', 'Backup servers');
});

test('a move from a dead server ends, and the other device follows with what only it had', async () => {
  cutOff();
  const unsent = await phone.write('only on the phone');
  await button(laptop, 'Move to another server').click();
  await enterAddress(laptop.dashboard, next.url);
  await button(laptop, 'Start the move').click();
  await expect(serverRow(laptop.dashboard, old)).toContainText('If it stays silent');
  await expect(serverRow(laptop.dashboard, old)).toHaveCount(0, { timeout: 60_000 });
  expect(stored(next)).not.toEqual([]);
  await waitUntilSynced(phone.dashboard);
  await expect(serverRow(phone.dashboard, old)).toHaveCount(0);
  await expect(serverRow(phone.dashboard, next)).toContainText('Connected');
  await expect.poll(laptop.texts).toHaveProperty([unsent.id], 'only on the phone');
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { startRestartableServer } from '../../soak/servers.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { registrationSettings } from '../../unit/sync/registration-settings.ts';
import { enterAddress, launchDevice, serverRow } from './support.ts';

const TERMS = `<b>Be kind.</b> 親切に。\n${'The operator keeps your records for as long as it can. '.repeat(60)}`;
const NOTES = 24;

let [folder, relay, site, strict, spare, proxy, device, dashboard] = [];

const button = (name, scope = dashboard) => scope.getByRole('button', { name, exact: true });
const dialog = () => dashboard.getByRole('dialog');
const strictSettings = (zeros, size) => ({
  ...registrationSettings(join(folder, 'terms.txt'), zeros),
  MAX_RECORD_DATA_SIZE: size,
});

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'bearer-terms-'));
  writeFileSync(join(folder, 'terms.txt'), TERMS);
  [relay, site] = [await startDidRelay(), await serveSite()];
  [strict, spare, device] = await Promise.all([
    startRestartableServer(relay.url, strictSettings(7, '20kb')),
    startRestartableServer(relay.url),
    launchDevice({ relay, site }),
  ]);
  proxy = await startFaultProxy(spare.url);
  ({ dashboard } = device);
});

test.afterAll(async () => {
  await device?.close();
  for (const item of [proxy, strict, spare, site, relay]) await item?.stop();
  rmSync(folder, { recursive: true });
});

test('without a server nothing is backed up, and a wrong address is named', async () => {
  await expect(dashboard.getByText('Nothing is backed up')).toBeVisible();
  await button('Add a server').click();
  await enterAddress(dashboard, site.url);
  await expect(dialog().getByRole('alert')).toContainText('is not a backup server');
  await expectAccessible(dashboard);
});

test('terms must be accepted, and the wallet works on during a long puzzle, which can be cancelled', async () => {
  // Should the puzzle be solved by luck, the registration still does not end.
  const slow = await startFaultProxy(strict.url);
  slow.setFaults(({ path }) => (path === '/registration' ? 'stall' : undefined));
  await enterAddress(dashboard, slow.url);
  await expect(dialog()).toContainText('<b>Be kind.</b> 親切に。');
  await expect(button('Add this server')).toBeDisabled();
  await expectAccessible(dashboard);
  await dialog().getByLabel('I accept these terms').check();
  await button('Add this server').click();

  const progress = () =>
    dialog()
      .getByRole('progressbar')
      .evaluate(({ value }) => value);
  const passes = (share) => async () =>
    (await progress()) > share || slow.requests.some(({ fault }) => fault);
  await expect.poll(passes(0)).toBe(true);
  await device.write('written during the puzzle');
  await expect.poll(passes(await progress())).toBe(true);
  await button('Cancel').click();
  await expect(dashboard.getByText('Nothing is backed up')).toBeVisible();
  await slow.stop();
});

test('a record past the limit is shown with the reason, blocks nothing, and goes once the limit rises', async () => {
  await strict.restart(strictSettings(3, '20kb'));
  await device.write('x'.repeat(25_000));
  await device.write('small');
  await button('Add a server').click();
  await enterAddress(dashboard, strict.url);
  await dialog().getByLabel('I accept these terms').check();
  await button('Add this server').click();
  const row = serverRow(dashboard, strict);
  await button('Try again', row).click();
  await expect(button('Try again', row)).toBeEnabled();
  await expect(row).toContainText('takes records of up to 20');
  await expect(row).toContainText(/Waiting\s*Nothing/);
  await expect(row).toContainText('1 change could not be synced');
  await expectAccessible(dashboard);

  writeFileSync(join(folder, 'terms.txt'), 'New terms, and more room.');
  await strict.restart(strictSettings(3, '1mb'));
  await button('Sync now').click();
  await expect(button('Review the terms')).toBeVisible();
  await button('Review the terms').click();
  await expect(dialog()).toContainText('New terms, and more room.');
  await dialog().getByLabel('I accept these terms').check();
  await button('Register').click();
  await expect(dashboard.getByText('terms that you have not accepted')).toHaveCount(0);
  await expect(row).not.toContainText('could not be synced');
  await expect(row).toContainText('Connected');
  await expect(row).toContainText(/Waiting\s*Nothing/);
});

test('a move shows its progress, and drops the old server only once all is copied', async () => {
  for (let count = 0; count < NOTES; count++) await device.write(`note ${count}`);
  let writes = 0;
  proxy.setFaults(({ message }) => (message?.recordId && ++writes > NOTES / 2 ? 'stall' : undefined));
  await button('Move to another server').click();
  await enterAddress(dashboard, proxy.url);
  await expect(button('Start the move')).toBeVisible();
  await button('Start the move').click();
  const [old, next] = [serverRow(dashboard, strict), serverRow(dashboard, proxy)];
  await expect(old).toContainText(`Moving to ${proxy.url}`);
  await expect(next).toContainText(/(First sync|Copying): [1-9]\d* of \d\d/);
  await expectAccessible(dashboard);

  proxy.setFaults(() => 'drop');
  proxy.cut();
  await expect(next).toContainText('Not connected');
  await expect(next).toContainText(/\d+ changes to send/);
  await expect(old).toBeVisible();

  proxy.setFaults();
  await button('Sync now').click();
  await expect(old).toHaveCount(0);
  const stored = proxy.requests.filter(
    ({ message, status }) => status === 202 && message.descriptor.protocolPath === 'note',
  );
  expect(stored).toHaveLength(Object.keys(await device.texts()).length);
});

test('removing the only server warns first, and keeps the records', async () => {
  const texts = await device.texts();
  await button('Remove').click();
  await expect(dialog()).toContainText('only server, so nothing will be backed up');
  await button('Remove the server').click();
  await expect(dashboard.getByText('Nothing is backed up')).toBeVisible();
  expect(await device.texts()).toEqual(texts);
});

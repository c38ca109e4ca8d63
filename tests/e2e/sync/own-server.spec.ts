// The screens against a private `bearer-wallet serve`, which is the only relay that answers.
import { writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { openBrowser } from '../../../sdk/testing/browser.ts';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { chooseServers, setUpWallet } from '../../../sdk/testing/onboarding.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { startBrokenRelay, startOwnServer } from '../../support/own-server.ts';
import { enterAddress, launchDevice, serverRow } from './support.ts';

const running = [];
const started = async (starting) => running[running.push(await starting) - 1];

test.afterEach(async () => {
  for (const item of running.splice(0).reverse()) await (item.close ?? item.stop)();
});

test('an invitation is all that setup and a second device need, and a full server says so', async () => {
  const [relay, site] = [await started(startBrokenRelay()), await started(serveSite())];
  const server = await started(
    startOwnServer(relay, ['--private', '--quota', '200kb', '--max-record-size', '300kb']),
  );
  const invitation = await server.admin('invite');

  const newcomer = await (await started(openBrowser())).dashboard();
  const choices = { password: 'a password for play money', relayUrl: relay.url };
  await expect(setUpWallet(newcomer, { ...choices, serverUrl: server.url })).rejects.toThrow(
    'private server',
  );
  await chooseServers(newcomer, { ...choices, serverUrl: invitation });
  await expect(newcomer.getByText('Everything is backed up')).toBeVisible();
  await running.pop().close();

  const laptop = await started(launchDevice({ relay, site, server: { url: invitation } }));
  const row = serverRow(laptop.dashboard, server);
  const films = [];
  for (const size of [150_000, 150_000, 400_000]) films.push(await laptop.writeFilm(size));
  await expect(row).toContainText('This server is full');
  await expect(row).toContainText('too large for this server');
  await expect(row.getByText('Not backed up')).toHaveCount(2);
  await expectAccessible(laptop.dashboard);

  await server.restart(['--private']);
  await goTo(laptop.dashboard, '/');
  await expect(laptop.dashboard.getByText('Everything is backed up')).toBeVisible();
  const phone = await started(launchDevice({ relay, site, server, phrase: laptop.phrase }));
  await expect.poll(async () => (await phone.films()).sort()).toEqual(films.sort());
});

test('Add a server takes an invitation, does the default proof of work, and asks again when put out', async () => {
  const [relay, site] = [await started(startBrokenRelay()), await started(serveSite())];
  writeFileSync(test.info().outputPath('terms.txt'), 'Be kind.');
  const server = await started(
    startOwnServer(relay, ['--private', '--terms', test.info().outputPath('terms.txt')]),
  );
  const { dashboard, did, write } = await started(launchDevice({ relay, site }));
  const dialog = dashboard.getByRole('dialog');
  const press = (name) => dashboard.getByRole('button', { name, exact: true }).click();
  const row = serverRow(dashboard, server);

  await press('Add a server');
  await enterAddress(dashboard, server.url);
  await dialog.getByLabel('I accept these terms').check();
  await press('Add this server');
  await expect(dialog.getByRole('alert')).toContainText('does not know this identity');
  await expectAccessible(dashboard);
  await press('Back');
  await enterAddress(dashboard, await server.admin('invite', '--uses', '1'));
  await dialog.getByLabel('I accept these terms').check();
  await press('Add this server');
  await expect(dialog).toBeHidden();
  await expect(row.getByText('Connected', { exact: true })).toBeVisible();

  await server.admin('remove', did);
  await write('kept meanwhile');
  await expect(row).toContainText('does not take this invitation');
  await press('Enter an invitation');
  await dialog.getByLabel('Invitation').fill(await server.admin('invite'));
  await press('Continue');
  await dialog.getByLabel('I accept these terms').check();
  await press('Use this invitation');
  await expect(dialog).toBeHidden();
  await goTo(dashboard, '/');
  await expect(dashboard.getByText('Everything is backed up')).toBeVisible();
});

// Loading a backup file and removing an identity, which both stop all features and start them again.
import { expect } from '@playwright/test';
import { launch, openBrowser, startSandbox } from 'bearer-wallet/testing';
import { prefixOf } from '../../../lib/protocols/dwn/store/terms.ts';
import { goTo, readActiveDid } from '../../../sdk/testing/navigation.ts';
import { unlockWallet } from '../../../sdk/testing/onboarding.ts';
import { addProviders, makeDemoPayment } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { fixtureFolders, readFixture } from '../../support/stored-formats.ts';
import { readStoredData, replaceStoredData } from '../vault/stored-data.ts';
import { button, heading, unlocked } from '../vault/support.ts';
import { connect, createIdentity, NO_NETWORK, NOTE, restoreBackup, saveBackup } from './filled-wallet.ts';

const opened = [];
test.afterEach(async () => {
  for (const close of opened.splice(0).reverse()) await close();
});

async function kept(starting) {
  const started = await starting;
  opened.push(started.close ?? started.stop);
  return started;
}

const write = (site, data) =>
  site.evaluate((request) => web5.dwn.records.create(request).then(({ status }) => status.code), {
    data,
    message: NOTE,
  });

const notesIn = (site) =>
  site.evaluate(async (protocol) => {
    const { records } = await web5.dwn.records.query({ message: { filter: { protocol } } });
    return (await Promise.all(records.map((record) => record.data.text()))).sort();
  }, NOTE.protocol);

async function loadInNewBrowser(backup, password, options) {
  const browser = await kept(openBrowser(options));
  const page = await browser.dashboard();
  await button(page, 'Restore from a backup file').click();
  await restoreBackup(page, backup, password);
  await unlocked(page).waitFor();
  return { browser, page };
}

/** The tables that name the identity, by its DID or by the hash that the replica's keys start with. */
async function tablesNaming(browser, did) {
  const { database, local } = await readStoredData(browser);
  return Object.entries({ ...database.tables, local })
    .filter(([, table]) => [did, prefixOf(did)].some((mark) => JSON.stringify(table).includes(mark)))
    .map(([name]) => name);
}

async function countRows(browser, names) {
  const { tables } = (await readStoredData(browser)).database;
  return Object.fromEntries(names.map((name) => [name, tables[name].rows.length]));
}

test('a wallet that has loaded a file syncs both ways at once', async () => {
  const first = await kept(launch({ providers: false }));
  const firstSite = await connect(first, first.password);
  await write(firstSite, 'In the file');
  await first.synced();
  const backup = await saveBackup(await first.dashboard(), first.password);
  await write(firstSite, 'After the file was saved');

  const { browser, page } = await loadInNewBrowser(backup, first.password);
  const secondSite = await connect(browser, first.password);
  await write(secondSite, 'From the second device');
  await write(firstSite, 'From the first device');
  const all = ['After the file was saved', 'From the first device', 'From the second device', 'In the file'];
  await expect.poll(() => notesIn(firstSite)).toEqual(all);
  await expect.poll(() => notesIn(secondSite)).toEqual(all);
  await goTo(page, '/servers');
  await expect(page.getByRole('list', { name: 'Servers' })).toContainText('Connected');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('no table and no later backup holds anything of a removed identity', async () => {
  const sandbox = await kept(startSandbox());
  const wallet = await kept(launch({ sandbox, providers: false }));
  const { password } = wallet;
  const bystander = await connect(wallet, password);
  await bystander.evaluate(async (protocol) => {
    window.heard = [];
    const subscriptionHandler = async (record) => heard.push(await record.data.text());
    await web5.dwn.records.subscribe({ message: { filter: { protocol } }, subscriptionHandler });
  }, NOTE.protocol);
  await wallet.synced();
  const UNNAMED = ['wrappedKeys', 'syncOutbox', 'syncInbox'];
  const before = await countRows(wallet, UNNAMED);

  const page = await wallet.dashboard();
  await createIdentity(page, 'Work', /\(did:dht\)/);
  await button(page, 'Use this identity').click();
  await expect.poll(() => readActiveDid(page)).not.toBe(wallet.did);
  const did = await readActiveDid(page);
  const site = await connect(wallet, password, 'https://work.test');
  await site.evaluate(() => web5.addEventListener('disconnect', ({ detail }) => (window.lost = detail.did)));
  await write(site, 'A secret of the work identity');
  await write(site, 'A long secret. '.repeat(3000));
  await addProviders(page, [sandbox.pfis[0].did]);
  await makeDemoPayment(page, { pfi: sandbox.pfis[0], password });
  await wallet.synced();
  await expect
    .poll(() => tablesNaming(wallet, did))
    .toEqual(
      expect.arrayContaining([
        ...['balances', 'connections', 'dwnData', 'dwnEvents', 'dwnMessages', 'exchanges'],
        ...['identities', 'listedIdentities', 'settings', 'syncLinks'],
      ]),
    );

  await goTo(page, `/identities/${did}`);
  await button(page, 'Remove identity').click();
  await page.getByRole('dialog').getByRole('checkbox').check();
  await page.getByRole('dialog').getByLabel('Password').fill(password);
  await page.getByRole('dialog').getByLabel('Password').press('Enter');
  await expect(page.getByRole('list', { name: 'Identities' }).getByRole('listitem')).toHaveText([/Personal/]);
  await expect.poll(() => site.evaluate(() => window.lost)).toBe(did);

  // The other identity's app goes on as if nothing had happened, its subscription too.
  expect(await write(bystander, 'Still here')).toBe(202);
  await expect.poll(() => bystander.evaluate(() => heard)).toEqual(['Still here']);
  await wallet.synced();
  expect(await tablesNaming(wallet, did)).toEqual([]);
  expect(await countRows(wallet, UNNAMED)).toEqual(before);
  const { appActivity } = (await readStoredData(wallet)).database.tables;
  expect(new Set(appActivity.rows.map(({ app }) => app))).toEqual(new Set([new URL(bystander.url()).origin]));

  const backup = await saveBackup(page, password);
  const { browser } = await loadInNewBrowser(backup, password, { browserArgs: NO_NETWORK });
  expect(await tablesNaming(browser, wallet.did)).toContain('dwnMessages');
  expect(await tablesNaming(browser, did)).toEqual([]);
});

test('what the first release left of a removed identity is offered for erasing', async () => {
  const { local, database, contents } = readFixture(fixtureFolders()[0]);
  const [personal, work] = contents.identities;
  // That release deleted the identity's row and its keys, and nothing else.
  database.tables.identities.rows = database.tables.identities.rows.filter(({ did }) => did !== work.did);
  const browser = await kept(openBrowser({ browserArgs: NO_NETWORK }));
  await replaceStoredData(browser, { local, database });
  const page = await browser.dashboard();
  await unlockWallet(page, contents.password);
  await page.getByRole('link', { name: 'Review' }).click();
  const rows = page.getByRole('list', { name: 'Data of removed identities' }).getByRole('listitem');
  await expect(rows).toHaveText([new RegExp(`ends in ${work.did.slice(-8)}\\d+ stored items`)]);
  expect(await tablesNaming(browser, work.did)).toContain('dwnMessages');
  await page.bringToFront();
  await button(page, 'Erase').click();
  await expectAccessible(page);
  await button(page, 'Erase from this browser').click();
  await heading(page, 'Data of removed identities').waitFor({ state: 'detached' });
  expect(await tablesNaming(browser, work.did)).toEqual([]);
  expect(await tablesNaming(browser, personal.did)).toContain('dwnMessages');
});

// Two people, each with a stock server of their own.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launch, startSandbox } from 'bearer-wallet/testing';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { shareAList } from '../../../sandbox/sharing-journey.ts';
import { packagePath } from '../../../server/package-path.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { filesHolding } from '../../support/files.ts';

const running = [];
const started = async (starting) => running[running.push(await starting) - 1];
test.afterEach(async () => {
  for (const item of running.splice(0).reverse()) await (item.close ?? item.stop)();
});

test('a shared list outlives an outage and the browser, and the wallet says who can see it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'bearer-sharing-'));
  running.push({ stop: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }) });
  const sandbox = await started(startSandbox({ dataDir: join(folder, 'servers') }));
  const other = await started(
    startDwnServer({ relayUrls: [sandbox.didRelayUrl], dataDir: join(folder, 'servers', 'other') }),
  );
  const guestOptions = {
    sandbox: { ...sandbox, dwnUrl: other.url },
    providers: false,
    profileDir: join(folder, 'guest'),
  };
  const owner = await started(launch({ sandbox, providers: false }));
  let guest = await started(launch(guestOptions));
  const theirs = await shareAList(owner, guest);
  const ours = owner.context.pages().find((page) => page.url().endsWith('list.html'));
  const item = (page, text) => page.getByRole('list', { name: 'Items' }).getByText(text);
  await expectAccessible(theirs);

  await sandbox.dwn.act({ down: true });
  await theirs.reload();
  await theirs.getByRole('button', { name: 'Open' }).click();
  await expect(theirs.getByText('This is your wallet’s copy')).toBeVisible();
  const [download] = await Promise.all([
    theirs.waitForEvent('download'),
    theirs.getByRole('button', { name: 'Download' }).click(),
  ]);
  expect(readFileSync(await download.path()).equals(Buffer.alloc(50_000, 'map'))).toBe(true);
  await theirs.getByLabel('New item').fill('Pack the stove');
  await theirs.getByRole('button', { name: 'Add item' }).click();
  await expect(theirs.getByText('Your wallet will deliver it')).toBeVisible();
  const waiting = await guest.dashboard('/records');
  await expect(waiting.getByRole('list', { name: 'Deliveries' })).toContainText('Not delivered yet');
  await expectAccessible(waiting);
  const appPath = `/apps/site?${new URLSearchParams({ origin: sandbox.dappUrl })}`;
  const revoking = await guest.dashboard(appPath);
  await revoking.getByRole('button', { name: 'Revoke', exact: true }).click();
  await expect(revoking.getByRole('dialog')).toContainText(
    /stops trying to deliver 1 message .*copy of \d+ records from other people is dropped/,
  );
  await expectAccessible(revoking);

  await running.pop().close();
  await sandbox.dwn.act({});
  guest = await started(launch(guestOptions));
  await expect(item(ours, 'Pack the stove')).toHaveCount(1, { timeout: 90_000 });

  const records = await owner.dashboard('/records');
  await records.getByLabel('Sharing').selectOption('Received');
  await expect(records.getByText('2 records')).toBeVisible();
  await records.getByRole('link', { name: /Pack the stove/ }).click();
  const card = records.locator('section').filter({ hasText: 'Who can see this?' });
  await card.getByRole('button').first().click();
  await records.getByLabel('Name', { exact: true }).fill('Grace');
  await records.getByRole('button', { name: 'Save' }).click();
  await expect(card).toContainText('Only you and Grace can read its content');
  await expect(card).toContainText('Whoever holds the role “member”: Grace.');
  await expectAccessible(records);
  const people = await owner.dashboard('/people');
  await expect(people.getByRole('list', { name: 'Grace' })).toContainText(guest.did);
  await expectAccessible(people);

  await ours.getByRole('button', { name: 'Remove' }).click();
  await owner.synced();
  const app = await guest.dashboard(appPath);
  await expect(app.getByText(/copy of \d+ records/)).toBeVisible();
  const again = await guest.context.newPage();
  await again.goto(`${sandbox.dappUrl}/list.html`);
  await again.getByRole('button', { name: 'Open' }).click();
  await expect(again.getByRole('alert')).toContainText('it was taken away');
  await expect(app.getByText(/copy of \d+ records/)).toBeHidden();

  expect(readdirSync(join(folder, 'servers', 'dwn'))).not.toEqual([]);
  expect(filesHolding(folder, ['marshmallows', 'Pack the stove', 'Camping trip', 'mapmapmapmap'])).toEqual(
    [],
  );
});

test('the two-person example of the provider’s page runs as printed', async () => {
  const text = readFileSync(packagePath('docs/provider.md'), 'utf8');
  const [both, alices, bobs] = [...text.slice(text.indexOf('## Sharing')).matchAll(/```js\n(.*?)```/gs)].map(
    ([, code]) => code,
  );
  const [sandbox, site] = [await started(startSandbox()), await started(serveSite())];
  async function person() {
    const wallet = await started(launch({ sandbox, providers: false }));
    const page = await wallet.context.newPage();
    await page.goto(site.url);
    const run = (code, names = {}) =>
      page.evaluate(`(async ({ ${Object.keys(names)} }) => { ${both}\n${code} })(${JSON.stringify(names)})`);
    await Promise.all([run(''), wallet.approve()]);
    await wallet.synced();
    return { did: wallet.did, run };
  }
  const [alice, bob] = [await person(), await person()];
  expect(await alice.run(`${alices}\nreturn deliveries;`, { bob: bob.did })).toEqual([
    { did: bob.did, state: 'delivered' },
  ]);
  await expect.poll(() => bob.run(`${bobs}\nreturn texts;`)).toEqual(['Dinner at eight?']);
});

import { expect } from '@playwright/test';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { NOTE, notesProtocol, sharedWallet } from '../prompts/support.ts';

const world = sharedWallet({ server: false });
const NOTES = { displayName: 'Notes', permissionRequests: [{ protocolDefinition: notesProtocol() }] };

const write = ({ page }) =>
  page.evaluate(
    (message) =>
      web5.dwn.records.create({ data: {}, message }).then(
        ({ status }) => status.code,
        ({ code }) => code,
      ),
    NOTE,
  );

test('an app is listed with its activity, and can be narrowed, blocked and unblocked', async () => {
  const dashboard = await world.wallet.dashboard('/apps');
  await expect(dashboard.getByText('No site is connected')).toBeVisible();
  const site = await world.connectedSite(NOTES);
  expect(await write(site)).toBe(202);
  const row = dashboard.getByRole('link', { name: site.origin });
  await expect(row).toContainText('Used');
  await expectAccessible(dashboard);
  await row.click();

  await dashboard.getByLabel('Write', { exact: true }).uncheck();
  await dashboard.getByRole('button', { name: 'Take away what is unticked' }).click();
  await expect(dashboard.getByText('Read, delete, search and watch your “notes” records')).toBeVisible();
  expect(await write(site)).toBe('forbidden');
  const activity = dashboard.getByRole('list', { name: 'Activity' }).getByRole('listitem');
  await expect(activity).toContainText([
    /Write a record.*Refused/,
    'You took permissions away',
    'Write a record',
  ]);
  await expectAccessible(dashboard);

  await dashboard.getByRole('button', { name: 'Block' }).click();
  await expectAccessible(dashboard);
  await dashboard.getByRole('dialog').getByRole('button', { name: 'Block' }).click();
  const unblock = dashboard.getByRole('button', { name: `Unblock ${site.origin}` });
  await expect(unblock).toBeVisible();
  expect(await write(site)).toBe('notConnected');
  await site.connect();
  expect(await site.outcomes()).toEqual([{ code: 'forbidden' }]);

  await unblock.click();
  await expect(unblock).toBeHidden();
  await site.connect();
  const window = await nextPrompt(world.wallet.context);
  await window
    .getByRole('button', { name: 'Block this site' })
    .evaluate((button) => void setTimeout(() => button.click()));
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
  await expect(unblock).toBeVisible();
});

test('the popup tells whether the site in front is connected', async () => {
  const site = await world.connectedSite();
  const popup = await world.wallet.context.newPage();
  await site.page.bringToFront();
  await popup.goto(`${world.wallet.extensionUrl}/popup.html`);
  await expect(popup.getByText(site.origin).locator('..')).toContainText('Connected to');
  await popup.getByRole('button', { name: 'Revoke' }).click();
  await expect(popup.getByRole('dialog')).toContainText('loses its access at once');
  await expect(popup.getByText('Connected to')).toBeVisible();
  await popup.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await expect(popup.getByText(site.origin, { exact: true }).locator('..')).toContainText('Not connected');
});

test('revoking tells the site and ends its subscriptions at once', async () => {
  const [revoked, other] = [await world.connectedSite(NOTES), await world.connectedSite(NOTES)];
  for (const { page } of [revoked, other]) {
    await page.evaluate(async ({ protocol }) => {
      window.seen = [];
      web5.addEventListener('disconnect', ({ type }) => seen.push(type));
      await web5.dwn.records.subscribe({
        message: { filter: { protocol } },
        subscriptionHandler: () => seen.push('record'),
      });
    }, NOTE);
  }
  await world.wallet.revoke(revoked.origin);
  expect(await write(other)).toBe(202);
  await expect.poll(() => other.page.evaluate(() => seen)).toEqual(['record']);
  expect(await write(revoked)).toBe('notConnected');
  await expect.poll(() => revoked.page.evaluate(() => seen)).toEqual(['disconnect']);
});

test('the developer screen is off at first, and then logs each call live with its decision', async () => {
  const site = await world.openSite();
  const dashboard = await world.wallet.dashboard('/developer');
  await expect(dashboard.getByText('Developer mode is off')).toBeVisible();
  await write(site);
  await goTo(dashboard, '/settings');
  await dashboard.getByLabel('Developer mode').click();
  await dashboard.getByRole('link', { name: 'Developer' }).click();
  await expect(dashboard.getByText('No calls yet')).toBeVisible();

  await write(site);
  await site.page.evaluate(() => web5.permissions.list());
  await dashboard.getByLabel('Origin').selectOption(site.origin);
  await expect(dashboard.locator('tbody tr')).toHaveText([
    /permissions\.list.*Allowed.*Any site may ask this\.[\d.]+ ms/,
    /records\.write.*Refused.*not connected.* ms/,
  ]);
  await expectAccessible(dashboard);
});

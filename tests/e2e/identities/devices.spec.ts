import { expect } from '@playwright/test';
import { launch, openBrowser, startSandbox } from 'bearer-wallet/testing';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { PKARR_LIMITS, startLimitedRelay } from '../../../sandbox/limited-relay.ts';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { fillNewPassword, lockWallet, unlockWallet } from '../../../sdk/testing/onboarding.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { chooseBackup, saveBackup } from '../recovery/filled-wallet.ts';
import { button, card, createIdentity, expectPublished, field, rows, shownDid } from './support.ts';

const PIXEL =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

const running = [];
test.afterEach(async () => {
  for (const part of running.splice(0).reverse()) await (part.close ?? part.stop)();
});

async function keep(starting) {
  running.push(await starting);
  return running.at(-1);
}

async function device(sandbox, options) {
  const wallet = await keep(launch({ sandbox, providers: false, ...options }));
  return { ...wallet, page: await wallet.dashboard() };
}

async function expectNames({ page }, names) {
  await goTo(page, '/identities');
  await expect(rows(page, 'Identities')).toContainText(names);
  await expect(rows(page, 'Identities')).toHaveCount(names.length);
}

async function editProfile({ page }, did) {
  await goTo(page, `/identities/${did}`);
  await button(page, 'Name and picture').click();
  return page.getByRole('dialog');
}

async function remove({ page, password }, did, from) {
  await goTo(page, `/identities/${did}`);
  await button(page, 'Remove identity').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('radio', { name: `From ${from}` }).check();
  await dialog.getByRole('checkbox').check();
  await field(dialog, 'Password').fill(password);
  await expectAccessible(page);
  await button(page, `Remove from ${from}`).click();
  await page.getByRole('heading', { name: 'Identities', level: 1 }).waitFor();
}

test('two devices merge their edits, and a removal reaches the devices that it names', async () => {
  const sandbox = await keep(startSandbox());
  const laptop = await device(sandbox);
  await goTo(laptop.page, '/identities/new');
  await field(laptop.page, 'Name').fill('Work');
  // Both within one turn, before the button can show that it is busy.
  await button(laptop.page, 'Create identity').evaluate((submit) => [submit.click(), submit.click()]);
  const did = await shownDid(laptop.page, 'Work');
  await expect(card(laptop.page, 'Keys')).toContainText("with your backup server's help");
  const desktop = await device(sandbox, { phrase: laptop.phrase });
  await expectNames(desktop, ['Personal', 'Work']);

  const renaming = await editProfile(laptop, did);
  const picturing = await editProfile(desktop, did);
  await field(picturing, 'Picture').setInputFiles({
    name: 'me.png',
    mimeType: 'image/png',
    buffer: Buffer.from(PIXEL, 'base64'),
  });
  await button(picturing, 'Remove picture').waitFor();
  await field(renaming, 'Name').fill('Office');
  await Promise.all([button(picturing, 'Save').click(), button(renaming, 'Save').click()]);
  for (const { page } of [laptop, desktop]) {
    await shownDid(page, 'Office');
    await expect(page.locator('main img[src^="data:image/webp"]')).toBeVisible();
  }

  await remove(desktop, did, 'this device');
  await expectNames(desktop, ['Personal']);
  await expectNames(laptop, ['Personal', 'Office']);
  await goTo(desktop.page, '/settings');
  await button(desktop.page, 'Look again').click();
  await expect(desktop.page.getByText('Added 1 identity.')).toBeVisible();

  await expectNames(desktop, ['Personal', 'Office']);
  await remove(laptop, did, 'all devices');
  await expectNames(desktop, ['Personal']);
  await goTo(desktop.page, '/');
  await expect(desktop.page.getByText('Removed here, as you asked on another device: Office')).toBeVisible();
});

test('with no server, the phrase and a file bring back what the screens say, and a new identity is new', async () => {
  const relay = await keep(startDidRelay());
  const through = ({ url }) => ({ didRelayUrl: url, pfis: [] });
  const laptop = await device(through(relay));
  const { page, phrase, password } = laptop;
  const work = await createIdentity(page, 'Work');
  await expectPublished(page);
  const forum = await createIdentity(page, 'Forum', { method: 'jwk' });
  await expect(card(page, 'Keys')).toContainText('only for about two hours');
  const site = await createIdentity(page, 'Site', { method: 'web', website: relay.url });
  await expect(card(page, 'Keys')).toContainText('does not bring back this identity');
  await button(page, 'Use this identity').click();
  await goTo(page, '/inspector');
  await field(page, 'DID or DID URL').fill(site);
  await button(page, 'Look up').click();
  await expect(page.getByText(/own copy of the document. It is not known to be published/)).toBeVisible();
  await expect(page.getByText('The checks found nothing amiss')).toHaveCount(0);
  const file = await saveBackup(page, password);
  await goTo(page, '/');
  await expect(page.getByText(/does not bring back this identity.*It is in the backup file/)).toBeVisible();
  await laptop.close();

  const limited = await keep(startLimitedRelay(relay, PKARR_LIMITS.version7));
  const restored = await device(through(limited), { phrase });
  await expectNames(restored, ['Personal', 'Identity', 'Identity']);
  for (const did of [work, forum]) {
    await goTo(restored.page, `/identities/${did}`);
    await expect(restored.page.getByTitle('DID', { exact: true })).toHaveText(did);
  }
  expect(limited.counts.refused).toBeLessThan(limited.counts.allowed);
  await restored.close();

  relay.forgetAll();
  const empty = await device(through(relay), { phrase });
  expect(await createIdentity(empty.page, 'Next')).not.toBe(work);
  expect(await createIdentity(empty.page, 'Other', { method: 'jwk' })).not.toBe(forum);
  await empty.close();

  const fresh = await (await keep(openBrowser())).dashboard();
  await button(fresh, 'Restore from a recovery phrase').click();
  await fresh.getByLabel('Recovery phrase').fill(phrase);
  await fillNewPassword(fresh, 'The first password 1');
  await button(fresh, 'Continue').click();
  await button(fresh, 'Use a backup file').click();
  await chooseBackup(fresh, file);
  await expect(fresh.getByText('The wallet keeps the password that it has')).toBeVisible();
  await fresh.getByRole('checkbox').check();
  await expect(fresh.getByText('only the new password that you choose below')).toBeVisible();
  await field(fresh, 'Recovery phrase').fill(phrase);
  await fillNewPassword(fresh, 'The second password 2');
  await button(fresh, 'Restore').click();
  await lockWallet(fresh);
  await expect(unlockWallet(fresh, 'The first password 1')).rejects.toThrow(/password/i);
  await unlockWallet(fresh, 'The second password 2');
});

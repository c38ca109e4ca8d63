// Two people share a list, through the demo app and the real screens.
import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import type { Wallet } from '../sdk/testing/launch.ts';

export async function openListApp(wallet: Wallet) {
  const page = await wallet.context.newPage();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await page.goto(`${wallet.sandbox.dappUrl}/list.html`);
  await button('Connect wallet').click();
  const prompt = await wallet.approve();
  await button('Create list').waitFor();
  // Nobody can invite this person before their server has the protocol.
  await wallet.synced();
  return {
    page,
    prompt,
    button,
    item: (text: string) => page.getByRole('list', { name: 'Items' }).getByText(text),
    async submit(label: string, text: string): Promise<void> {
      const form = page.locator('form').filter({ has: page.getByLabel(label) });
      await page.getByLabel(label).fill(text);
      await form.getByRole('button').click();
      await form.and(page.locator(':not([aria-busy])')).waitFor();
    },
  };
}

/** Resolves the page of the guest. */
export async function shareAList(owner: Wallet, guest: Wallet): Promise<Page> {
  const [ours, theirs] = [await openListApp(owner), await openListApp(guest)];
  assert.match(ours.prompt.text, /Other people get access/);
  await ours.submit('Name of a new list', 'Camping trip');
  await ours.button('Open').click();
  await ours.submit('New item', 'Borrow a tent');
  await ours.page.getByLabel('Attach a file').setInputFiles({
    name: 'map.bin',
    mimeType: 'application/octet-stream',
    buffer: Buffer.alloc(50_000, 'map'),
  });
  await ours.item('map.bin').waitFor();
  await ours.submit('DID to invite', guest.did);
  await owner.synced();

  await theirs.button('Open').click();
  for (const text of ['Borrow a tent', 'map.bin']) await theirs.item(text).waitFor();
  await theirs.submit('New item', 'Buy marshmallows');
  await ours.item('Buy marshmallows').waitFor();
  await ours.submit('New item', 'Check the weather');
  await theirs.item('Check the weather').waitFor();
  return theirs.page;
}

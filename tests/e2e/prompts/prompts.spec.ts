import { expect } from '@playwright/test';
import { approveIn, nextPrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { NOTE, notesProtocol, sharedWallet } from './support.ts';

const world = sharedWallet({ server: false });
const prompt = () => nextPrompt(world.wallet.context);
const { protocol } = NOTE;
const NOTES = { displayName: 'Notes', permissionRequests: [{ protocolDefinition: notesProtocol() }] };

test('the user sees who asks for what, and may grant less', async () => {
  const site = await world.openSite();
  await site.connect(NOTES);
  const window = await prompt();
  await expect(window.getByText('Read, write, delete, search and watch your “notes” records')).toBeVisible();
  await expect(window.getByLabel('For how long')).toHaveValue('forever');
  await expect(window.getByLabel('Publish records')).toBeChecked();
  await expectAccessible(window);
  await window.getByLabel('Delete').uncheck();
  await window.getByLabel('Publish records').uncheck();
  expect(await approveIn(window)).toMatchObject({ origin: site.origin, pin: (await site.pins())[0] });
  expect(await site.outcomes()).toEqual([{ value: { did: world.wallet.did } }]);
  expect(await site.page.evaluate(() => web5.permissions.list())).toEqual([
    { protocol, permissions: ['read', 'write', 'query', 'subscribe'] },
  ]);
  await site.page.evaluate(
    (note) => ask(web5.dwn.records.create({ data: {}, message: { ...note, published: true } })),
    NOTE,
  );
  expect(await site.outcomes()).toEqual([{ code: 'forbidden' }]);

  await site.connect(NOTES);
  expect((await world.wallet.reject()).text).toContain('Delete your “notes” records');
});

test('a visit ends with its tab', async () => {
  const site = await world.openSite();
  await site.connect();
  const window = await prompt();
  await window.getByLabel('For how long').selectOption('This visit');
  await approveIn(window);
  await site.outcomes();
  const other = await world.wallet.context.newPage();
  await other.goto(site.origin);
  const ask = () => other.evaluate(() => web5.connect({ silent: true }));
  expect(await ask()).toEqual({ did: world.wallet.did });
  await site.page.close();
  await expect.poll(ask).toBeNull();
});

test('replacing a definition shows what changes, by connect and by configure', async () => {
  const mine = { protocol: 'https://notes.test/replaced' };
  const opened = notesProtocol({
    ...mine,
    structure: { note: { $actions: [{ who: 'anyone', can: ['read'] }] } },
  });
  const site = await world.connectedSite({
    permissionRequests: [{ protocolDefinition: notesProtocol(mine) }],
  });
  const installed = () =>
    site.page.evaluate(
      async (filter) => (await web5.dwn.protocols.query({ message: { filter } })).protocols[0].definition,
      mine,
    );

  await site.connect({ permissionRequests: [{ protocolDefinition: opened }] });
  expect((await world.wallet.approve()).text).toMatch(/\$actions\s+Added\s+Now: .*anyone/);
  await site.outcomes();
  expect(await installed()).toEqual(opened);

  await site.page.evaluate(
    (definition) => ask(web5.dwn.protocols.configure({ message: { definition } })),
    notesProtocol(mine),
  );
  const window = await prompt();
  await expectAccessible(window);
  expect((await approveIn(window)).text).toMatch(/\$actions\s+Removed/);
  await site.outcomes();
  expect(await installed()).toEqual(notesProtocol(mine));
});

test('a new identity and a sign-in each have their prompt', async () => {
  const site = await world.connectedSite(NOTES);
  await site.page.evaluate(() => {
    ask(web5.did.create('jwk'));
    ask(web5.did.sign({ challenge: 'abc' }));
  });
  for (const title of ['Make a new identity', 'Sign in']) {
    const window = await prompt();
    await expectAccessible(window);
    expect((await approveIn(window)).text).toContain(title);
  }
  const [created, signed] = await site.outcomes();
  expect(created.value.did).toMatch(/^did:jwk:/);
  const claims = JSON.parse(Buffer.from(signed.value.split('.')[1], 'base64url').toString());
  expect(claims).toMatchObject({ iss: world.wallet.did, aud: site.origin, nonce: 'abc' });
});

test('Approve is inert for a moment after the prompt appears, changes or gains focus', async () => {
  const site = await world.openSite();
  await site.connect(NOTES);
  const window = await prompt();
  // Each click comes in the same task as its cause, or the one after, so no slow machine lets the moment pass.
  await window.addInitScript(() => {
    new MutationObserver((_, observer) => {
      const approve = document.querySelector('[data-approve]');
      if (!approve) return;
      observer.disconnect();
      approve.click();
      globalThis.wasInert = approve.ariaDisabled;
    }).observe(document, { subtree: true, childList: true });
  });
  await window.reload();
  const approve = window.getByRole('button', { name: 'Approve' });
  await expect(approve).toBeEnabled();
  expect(await window.evaluate(() => wasInert)).toBe('true');

  await approve.evaluate((button) => {
    dispatchEvent(new FocusEvent('focus'));
    button.click();
  });
  await expect(approve).toBeEnabled();
  await approve.evaluate(async (button) => {
    document.querySelector('h1').append('!');
    await null;
    button.click();
  });
  await expect(approve).toBeEnabled();
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
});

test('wallet pages cannot be framed', async () => {
  const { page, origin } = await world.openSite();
  const framed = async (src) => {
    await page.evaluate(
      (url) =>
        new Promise((onload) =>
          document.body.append(Object.assign(document.createElement('iframe'), { src: url, onload })),
        ),
      src,
    );
    return page.frames().at(-1).url();
  };
  expect(await framed(`${origin}/`)).toBe(`${origin}/`);
  for (const name of ['prompt', 'dashboard', 'popup']) {
    expect(await framed(`${world.wallet.extensionUrl}/${name}.html`)).toBe('chrome-error://chromewebdata/');
  }
});

test('names from a site and the contents of its records stay harmless text', async () => {
  const hostile = '<img src=x>\u202egnp.exe\u200b';
  const shown = '<img src=x>\ufffdgnp.exe\ufffd';
  const hostileProtocol = notesProtocol({ protocol: 'urn:<b>bold</b>\u202e' });
  const site = await world.openSite();
  await site.connect({ displayName: hostile, permissionRequests: [{ protocolDefinition: hostileProtocol }] });
  const window = await prompt();
  await expect(window.getByText(shown)).toBeVisible();
  await expect(window.getByText('urn:<b>bold</b>%E2%80%AE')).toBeVisible();
  await expect(window.locator('img, b')).toHaveCount(0);
  await approveIn(window);
  await site.outcomes();
  await site.page.evaluate(
    (data) => web5.dwn.records.create({ data, message: { dataFormat: 'text/plain' } }),
    hostile,
  );

  for (const route of ['/apps', '/records']) {
    const main = (await world.wallet.dashboard(route)).getByRole('main');
    await expect(main.getByText(shown).first()).toBeVisible();
    await expect(main.locator('img[src=x]')).toHaveCount(0);
    expect(await main.textContent()).not.toMatch(/[\u202e\u200b]/);
  }
});

import { launch, startSandbox } from 'bearer-wallet/testing';
import { expect } from 'bearer-wallet/testing/playwright';
import { test } from './support.ts';

const SCHEMA = 'https://kit.test/note';

const connect = (page) =>
  page.evaluate((schema) => web5.connect({ permissionRequests: [{ schema }] }), SCHEMA);
const write = (page, data) =>
  page.evaluate(async (request) => (await web5.dwn.records.create(request)).status.code, {
    data,
    message: { schema: SCHEMA },
  });
const texts = (page, from) =>
  page.evaluate(
    async (request) => {
      const { records } = await web5.dwn.records.query(request);
      return Promise.all(records.map((record) => record.data.text()));
    },
    { from, message: { filter: { schema: SCHEMA } } },
  );

for (const text of ['first', 'second']) {
  test(`the ${text} test has a wallet of its own on the shared server`, async ({ wallet, sandbox, page }) => {
    await page.goto(sandbox.dappUrl);
    await Promise.all([connect(page), wallet.approve()]);
    await write(page, text);
    await wallet.synced();
    expect(await texts(page)).toEqual([text]);
    expect(await texts(page, wallet.did)).toEqual([text]);
    // The next test must find the server up again.
    await sandbox.dwn.act({ down: true });
    await expect(texts(page, wallet.did)).rejects.toThrow();
  });
}

test('approve takes an identity, fewer permissions and a duration', async ({ wallet, sandbox, page }) => {
  const work = await wallet.addIdentity({ name: 'Work', method: 'jwk' });
  expect(work.did).toMatch(/^did:jwk:/);
  await page.goto(sandbox.dappUrl);
  const connected = connect(page);
  const prompt = await wallet.nextPrompt();
  await expect(prompt.getByRole('heading', { level: 1 })).toHaveText('Connect this app?');
  await expect(wallet.approve({ identity: 'Play' })).rejects.toThrow(/no identity "Play".*Personal, Work/);
  await wallet.approve({ identity: 'Work', without: ['delete', 'subscribe'], duration: 'visit' });
  expect(await connected).toEqual({ did: work.did });
  const [{ permissions }] = await page.evaluate(() => web5.permissions.list());
  expect(permissions.toSorted()).toEqual(['query', 'read', 'write']);

  await page.close();
  const next = await wallet.context.newPage();
  await next.goto(sandbox.dappUrl);
  await expect.poll(() => next.evaluate(() => web5.connect({ silent: true }))).toBeNull();
});

test('the phrase of a new wallet restores it from `bearer-wallet serve`', async () => {
  const sandbox = await startSandbox({ server: 'bearer' });
  const wallets = [];
  try {
    for (const text of ['from the first device', 'from the second']) {
      const wallet = await launch({ sandbox, providers: false, phrase: wallets[0]?.phrase });
      wallets.push(wallet);
      const page = await wallet.context.newPage();
      await page.goto(sandbox.dappUrl);
      await Promise.all([connect(page), wallet.approve()]);
      await write(page, text);
      await wallet.synced();
      expect(await texts(page)).toHaveLength(wallets.length);
    }
  } finally {
    await Promise.all(wallets.map((wallet) => wallet.close()));
    await sandbox.stop();
  }
});

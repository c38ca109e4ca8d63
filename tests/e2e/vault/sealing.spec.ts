import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launch, openBrowser, startSandbox } from 'bearer-wallet/testing';
import { strFromU8, unzipSync } from 'fflate';
import { unlockWallet } from '../../../sdk/testing/onboarding.ts';
import { withCalls } from '../../../sdk/testing/wallet-calls.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { fixtureFolders, readFixture } from '../../support/stored-formats.ts';
import { connect, expectContents, NO_NETWORK, NOTE } from '../recovery/filled-wallet.ts';
import { readStoredData, replaceStoredData } from './stored-data.ts';
import { button, temporaryFolder } from './support.ts';

const profile = temporaryFolder();
const exportProfile = temporaryFolder();
const unsent = (browser) => withCalls(browser, (call) => call('sync.unsent'));

const write = (site, data, tags) =>
  site.evaluate(async (request) => (await web5.dwn.records.create(request)).status.code, {
    data,
    message: { ...NOTE, tags },
  });

/** As text, as UTF-16, and as base64url at each of its three alignments. */
function formsOf(text) {
  const shifted = [0, 1, 2].map((gap) =>
    Buffer.from(`${' '.repeat(gap)}${text}`)
      .toString('base64url')
      .slice(4, -4),
  );
  return [Buffer.from(text), Buffer.from(text, 'utf16le'), ...shifted];
}

function foundIn(folder, texts) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const contents = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name)));
  return texts.filter((text) =>
    formsOf(text).some((form) => contents.some((content) => content.includes(form))),
  );
}

test('a locked wallet sends what waits, says so after a restart, and has none of it in clear on disk', async () => {
  const secrets = [
    'Quixotic zebra plan',
    'Wombat-jamboree-tag',
    'Lengthy oxbow story',
    'Vexed griffin draft',
  ];
  const sandbox = await startSandbox();
  let wallet = await launch({ sandbox, profileDir: profile.path, providers: false });
  try {
    const { did, password, phrase } = wallet;
    const site = await connect(wallet, password);
    await wallet.synced();
    await sandbox.dwn.act({ down: true });
    expect([
      await write(site, secrets[0], { topic: secrets[1] }),
      await write(site, `${secrets[2]}. `.repeat(3000)),
    ]).toEqual([202, 202]);
    await wallet.lock();
    await wallet.killWorker();
    await sandbox.dwn.act();
    await expect.poll(() => unsent(wallet)).toBe(0);

    await wallet.unlock();
    await sandbox.dwn.act({ down: true });
    expect(await write(site, secrets[3])).toBe(202);
    await wallet.close();
    // The DID is stored in clear, so finding it shows that the search can find something.
    expect(foundIn(profile.path, [...secrets, did])).toEqual([did]);

    await sandbox.dwn.act();
    wallet = await openBrowser({ profileDir: profile.path });
    const page = await wallet.dashboard();
    await expect(page.getByText('1 change has not reached your backup yet')).toBeVisible();
    await expectAccessible(page);

    const other = await launch({ sandbox, phrase, providers: false });
    const records = await other.dashboard('/records');
    await expect(records.getByText(secrets[0])).toBeVisible();
    await expect(records.getByText(secrets[2])).toBeVisible();
    await expect(records.getByText(secrets[3])).toBeHidden();
    await unlockWallet(page, password);
    await expect(records.getByText(secrets[3])).toBeVisible().finally(other.close);
  } finally {
    await wallet.close();
    await sandbox.stop();
  }
});

test('a large export leaves nothing in clear behind, after a lock or when the browser quits', async () => {
  const secret = 'Lengthy oxbow story';
  const text = `${secret}. `.repeat(900_000);
  const options = { server: false, providers: false, profileDir: exportProfile.path };
  let wallet = await launch(options);
  const isLeft = () => foundIn(join(exportProfile.path, 'Default/File System'), [secret]).length > 0;

  async function exportAll() {
    const page = await wallet.dashboard('/records');
    await expect(page.getByText('1 record', { exact: true })).toBeVisible();
    for (const name of ['Select', 'Select all', 'Export']) await button(page, name).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Save the ZIP').click(),
    ]);
    const files = Object.entries(unzipSync(readFileSync(await download.path())));
    expect(strFromU8(files.find(([name]) => name.startsWith('files/'))[1]) === text).toBe(true);
    expect(isLeft()).toBe(true);
  }

  try {
    expect(await write(await connect(wallet, wallet.password), text)).toBe(202);
    await exportAll();
    await wallet.lock();
    await expect(() => expect(isLeft()).toBe(false)).toPass();

    await wallet.unlock();
    await exportAll();
    await wallet.close();
    wallet = await openBrowser({ profileDir: exportProfile.path, browserArgs: NO_NETWORK });
    await expect(() => expect(isLeft()).toBe(false)).toPass();
  } finally {
    await wallet.close();
  }
});

test('a released database is sealed after the unlock, though the worker stops after each step', async () => {
  const { local, database, contents } = readFixture(
    fixtureFolders().find((folder) => folder.includes('database1')),
  );
  const browser = await openBrowser({ browserArgs: NO_NETWORK });
  const noteOf = async () =>
    (await readStoredData(browser)).database.tables.settings.rows.find(
      ({ key }) => key === 'sealing.pending',
    );

  /** Runs in the worker. It gets no further than the first step that it stores. */
  function hangAfterOneStep() {
    let hasStepped = false;
    for (const name of ['put', 'delete']) {
      const change = IDBObjectStore.prototype[name];
      IDBObjectStore.prototype[name] = function (rowOrKey) {
        const isStep = (rowOrKey.key ?? rowOrKey) === 'sealing.pending';
        if (isStep && hasStepped) throw new DOMException('Stopped.', 'AbortError');
        hasStepped ||= isStep;
        return change.call(this, rowOrKey);
      };
    }
  }

  try {
    await replaceStoredData(browser, { local, database });
    const steps = new Set();
    for (
      let note = await withCalls(browser, (call) => call('vault.status')).then(noteOf);
      note;
      note = await noteOf()
    ) {
      steps.add(JSON.stringify(note));
      await browser.context.serviceWorkers().at(-1).evaluate(hangAfterOneStep);
      await withCalls(browser, (call) => call('vault.unlock', { passwordOrPin: contents.password }));
      await expect.poll(noteOf).not.toEqual(note);
      if (steps.size === 3) {
        const home = await browser.dashboard();
        await expect(home.getByRole('progressbar', { name: /^Encrypting the records/ })).toHaveAttribute(
          'value',
          /^[1-9]/,
        );
        await expectAccessible(home);
        await home.close();
      }
      await withCalls(browser, (call) => call('vault.lock'));
      await browser.killWorker();
      await withCalls(browser, (call) => call('vault.status'));
    }
    expect(steps.size).toBeGreaterThanOrEqual(7);

    const { dwnMessages, dwnEvents, dwnData, syncConflicts, appActivity } = (await readStoredData(browser))
      .database.tables;
    for (const { rows } of [dwnMessages, dwnEvents, dwnData, syncConflicts, appActivity])
      expect(new Set(rows.map((row) => 'ciphertext' in row))).toEqual(new Set([true]));
    await unlockWallet(await browser.dashboard(), contents.password);
    await expectContents(browser, contents, { isConnected: true });
  } finally {
    await browser.close();
  }
});

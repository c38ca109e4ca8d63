import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { connectedPage } from './support.ts';

const ALBUM = {
  protocol: 'https://album.example/protocol',
  published: false,
  types: { album: {}, file: {} },
  structure: { album: { file: { $tags: { name: { type: 'string' } } } } },
};
const SONG_SIZE = 3_000_001;

const running = [];
test.afterEach(() => Promise.all(running.splice(0).map((item) => (item.close ?? item.stop)())));

test('records leave as ordinary files, come back on another device, and go with their app', async () => {
  const site = await serveSite();
  const first = await launch({ server: false, providers: false });
  running.push(site, first);
  const app = await connectedPage(first, site, ALBUM);
  await app.evaluate(
    async ({ protocol, size }) => {
      const { record } = await web5.dwn.records.create({
        data: { title: 'Draft' },
        message: { protocol, protocolPath: 'album' },
      });
      const add = (data, dataFormat, name, encrypt) =>
        web5.dwn.records.create({
          data,
          encrypt,
          message: {
            protocol,
            protocolPath: 'album/file',
            parentContextId: record.id,
            dataFormat,
            tags: { name },
          },
        });
      await add(new Blob([new Uint8Array(size).fill(7)]), 'audio/mpeg', '../Song.exe', true);
      await add('one', 'text/plain', 'Notes');
      await add('two', 'text/plain', 'notes');
      await record.update({ data: { title: 'Summer' } });
    },
    { protocol: ALBUM.protocol, size: SONG_SIZE },
  );
  const button = (page, name) => page.getByRole('button', { name, exact: true });
  const page = await first.dashboard('/records');
  await expect(page.getByText('4 records')).toBeVisible();
  for (const name of ['Select', 'Select all', 'Export']) await button(page, name).click();
  await expectAccessible(page);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save the ZIP').click()]);
  const files = unzipSync(await readFile(await download.path()));
  expect(Buffer.alloc(SONG_SIZE, 7).equals(files['files/Song.mp3'])).toBe(true);
  expect([files['files/notes.txt'], files['files/Notes~2.txt']].map((bytes) => strFromU8(bytes))).toEqual([
    'two',
    'one',
  ]);

  const second = await launch({
    sandbox: first.sandbox,
    phrase: first.phrase,
    server: false,
    providers: false,
  });
  running.push(second);
  const other = await second.dashboard('/records');
  await button(other, 'Import').click();
  const choose = (buffer) =>
    other
      .getByLabel('A ZIP that')
      .setInputFiles({ name: 'records.zip', mimeType: 'application/zip', buffer: Buffer.from(buffer) });
  for (const [bytes, outcome] of [
    [strToU8('Bearer Wallet backup 1\n'), 'Restore from a backup file'],
    [zipSync(files).subarray(0, 5000), 'not a ZIP file, or it is cut short'],
    [
      zipSync({ ...files, 'files/notes.txt': strToU8('changed') }),
      /Added 3 records. Refused: 1.*not the one that was signed/,
    ],
    [zipSync({ 'Zipped again': files }), 'Added 1 record. Already here, the same or newer: 3.'],
  ]) {
    await choose(bytes);
    await expect(other.getByRole('dialog')).toContainText(outcome);
  }
  await expectAccessible(other);
  await button(other, 'Done').click();
  await expect(other.getByRole('list', { name: 'Records' }).getByRole('link')).toHaveText([
    /^two/,
    /^one/,
    /Song/,
    /^Summer/,
  ]);

  const apps = await first.dashboard(`/apps/site?${new URLSearchParams({ origin: site.url })}`);
  await button(apps, 'Revoke').click();
  await apps.getByLabel('First delete the 4 records that it can reach (3 MB)').check();
  await expectAccessible(apps);
  await button(apps.getByRole('dialog'), 'Revoke').click();
  await expect(page.getByText('No records yet')).toBeVisible();
  await expect
    .poll(() =>
      app.evaluate(() => web5.dwn.records.query({ message: { filter: {} } }).catch(({ code }) => code)),
    )
    .toBe('notConnected');
});

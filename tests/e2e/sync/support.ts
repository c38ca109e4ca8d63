import { rmSync } from 'node:fs';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { buildWithClock } from '../../support/skewed-build.ts';

export const NOTES = {
  protocol: 'https://sync.test/notes',
  published: true,
  types: { note: {}, film: {} },
  structure: { note: {}, film: {} },
};

/** Runs in the page. */
function defineApp(protocol) {
  const { records } = web5.dwn;
  const acknowledged = (record) => ({ id: record.id, time: record.dateModified });
  const read = async (recordId) =>
    (await records.read({ message: { filter: { protocol, recordId } } })).record;
  const all = async (protocolPath) =>
    (await records.query({ message: { filter: { protocol, protocolPath } } })).records;
  const create = async (data, protocolPath, dataFormat, tags) =>
    (await records.create({ data, message: { protocol, protocolPath, dataFormat, tags } })).record;
  const digest = async (blob) =>
    `${blob.size} ${new Uint8Array(await crypto.subtle.digest('SHA-256', await blob.arrayBuffer()))}`;
  window.app = {
    write: async (text, tags) => acknowledged(await create(text, 'note', 'text/plain', tags)),
    async edit(id, data, fields) {
      const record = await read(id);
      return (await record?.update({ data, ...fields }))?.status.code === 202
        ? acknowledged(record)
        : undefined;
    },
    remove: async (id) => (await (await read(id))?.delete())?.status.code === 202,
    texts: async () =>
      Object.fromEntries(
        await Promise.all((await all('note')).map(async (note) => [note.id, await note.data.text()])),
      ),
    async writeFilm(size) {
      const pieces = Array.from({ length: size / 50_000 }, () =>
        crypto.getRandomValues(new Uint8Array(50_000)),
      );
      const film = new Blob(pieces);
      await create(film, 'film', 'video/mp4');
      return digest(film);
    },
    films: async () => Promise.all((await all('film')).map(async (film) => digest(await film.data.blob()))),
  };
}

/** A wallet with a connected site, through which it is written to and read, and with its Servers screen open. */
export async function launchDevice({ relay, server, site, phrase, skew, kit = { launch } }) {
  const extensionDir = skew ? buildWithClock(skew) : undefined;
  const sandbox = { didRelayUrl: relay.url, dwnUrl: server?.url, pfis: [] };
  const wallet = await kit.launch({ sandbox, phrase, extensionDir });
  const page = await wallet.context.newPage();
  await page.goto(site.url);
  await Promise.all([
    page.evaluate(
      (protocolDefinition) => web5.connect({ permissionRequests: [{ protocolDefinition }] }),
      NOTES,
    ),
    wallet.approve(),
  ]);
  await page.evaluate(defineApp, NOTES.protocol);
  const dashboard = await wallet.dashboard('/servers');
  const calls = ['write', 'edit', 'remove', 'texts', 'writeFilm', 'films'].map((name) => [
    name,
    (...args) => page.evaluate(([name, args]) => app[name](...args), [name, args]),
  ]);
  return {
    ...wallet,
    ...Object.fromEntries(calls),
    dashboard,
    async show(route, heading) {
      await goTo(dashboard, route);
      await expect(dashboard.getByRole('heading', { name: heading, level: 1 })).toBeVisible();
      await expect(dashboard.getByText('Loading…')).toHaveCount(0);
    },
    async close() {
      await wallet.close();
      if (extensionDir) rmSync(extensionDir, { recursive: true });
    },
  };
}

async function showConflicts({ dashboard, show }) {
  await show('/servers', 'Backup servers');
  await dashboard.reload();
  await show('/conflicts', 'Conflicts');
  return dashboard;
}

export async function lostTexts(device) {
  const heading = (await showConflicts(device)).getByRole('heading', { name: 'The version that lost' });
  return heading.locator('+ pre').allTextContents();
}

/** A device as `simulate` wants it. */
export const simulated = (device) => ({
  ...device,
  stopWorker: device.killWorker,
  syncNow: device.synced,
  lostTexts: () => lostTexts(device),
  replacedTexts: async () =>
    (await showConflicts(device))
      .getByRole('list', { name: 'Replaced versions' })
      .locator('bdi')
      .allTextContents(),
  async expectIdle() {
    await device.show('/', /./);
    await expect(device.dashboard.getByText('Everything is backed up')).toBeVisible({ timeout: 2000 });
  },
});

export async function addServer({ dashboard, synced }, server) {
  await dashboard.getByRole('button', { name: 'Add a server' }).click();
  await enterAddress(dashboard, server.url);
  await dashboard.getByRole('button', { name: 'Add this server' }).click();
  await expect(serverRow(dashboard, server)).toBeVisible();
  await synced();
}

export const serverRow = (dashboard, { url }) =>
  dashboard
    .getByRole('list', { name: 'Servers' })
    .locator('> li')
    .filter({ has: dashboard.getByRole('heading', { name: url, exact: true }) });

export async function enterAddress(dashboard, address) {
  await dashboard.getByLabel('Server address').fill(address);
  await dashboard.getByRole('button', { name: 'Continue' }).click();
}

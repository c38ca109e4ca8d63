// One wallet, and the published engine writing straight to its server.
import { expect } from '@playwright/test';
import {
  Jws,
  PermissionsProtocol,
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsWrite,
  TestDataGenerator,
  Time,
} from '@tbd54566975/dwn-sdk-js';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { button, rows, saveWith } from '../identities/support.ts';
import { exportedKeys, sendToServer } from '../records/as-peer.ts';
import { launchDevice, serverRow } from './support.ts';

const BOARD = {
  protocol: 'https://sync.test/board',
  published: true,
  types: { member: {}, post: {}, reply: {} },
  structure: {
    member: { $role: true },
    post: { $actions: [{ role: 'member', can: ['create'] }], reply: {} },
  },
};

let [relay, site, server, proxy, laptop, signer] = [];

const ask = (message, data) => sendToServer(server.url, laptop.did, message, data);
const methodOf = ({ message }) => message && message.descriptor.interface + message.descriptor.method;

async function store({ message }, data) {
  expect((await ask(message, data)).status).toMatchObject({ code: 202 });
  return message;
}

async function onServer(recordId) {
  const { entries } = await ask((await RecordsQuery.create({ filter: { recordId }, signer })).message);
  return entries.map(({ encodedData, initialWrite: _, ...message }) => ({
    message,
    text: String(Buffer.from(encodedData, 'base64url')),
  }))[0];
}

/** The stock server fails a query that meets an edit halfway, so an error is tried again too. */
const expectOnServer = (id, text, timeout = 45_000) =>
  expect(async () => expect((await onServer(id))?.text).toBe(text)).toPass({ timeout });

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  [relay, site] = await Promise.all([startDidRelay(), serveSite()]);
  server = await startDwnServer({ relayUrls: [relay.url] });
  proxy = await startFaultProxy(server.url);
  laptop = await launchDevice({ relay, site, server: proxy });
  await laptop.synced();
  ({ signer } = await exportedKeys(laptop, laptop.dashboard));
});

test.afterAll(async () => {
  await laptop?.close();
  await Promise.all([proxy, server, site, relay].map((item) => item?.stop()));
});

test('a message waits for its protocol, parent, role or grant, and none is pushed back', async () => {
  const friend = await TestDataGenerator.generateDidKeyPersona();
  async function post(text, options) {
    const data = Buffer.from(text);
    const place = { protocol: BOARD.protocol, protocolPath: 'post', dataFormat: 'text/plain' };
    return store(await RecordsWrite.create({ ...place, data, signer, ...options }), data);
  }
  proxy.setFaults(() => 'drop');
  proxy.cut();
  await store(await ProtocolsConfigure.create({ definition: BOARD, signer }));
  const parent = await post('the parent');
  await post('the role', { protocolPath: 'member', recipient: friend.did });
  const { recordsWrite: grant, permissionGrantBytes } = await PermissionsProtocol.createGrant({
    signer,
    grantedTo: friend.did,
    dateExpires: Time.createOffsetTimestamp({ seconds: 3600 }),
    scope: { interface: 'Records', method: 'Write', protocol: BOARD.protocol },
  });
  await store(grant, permissionGrantBytes);

  // The wallet hears of new messages, and cannot list the old ones. It lists only once it has subscribed.
  proxy.requests.length = 0;
  proxy.setFaults((request) => (methodOf(request) === 'MessagesQuery' ? 'drop' : undefined));
  const order = () => proxy.requests.map((request) => (request.isSocket ? 'socket' : methodOf(request)));
  await expect.poll(() => order().join()).toMatch(/socket.*MessagesQuery/);
  const asFriend = { signer: Jws.createSigner(friend) };
  const early = [
    await post('needs its protocol'),
    await post('needs its parent', { protocolPath: 'post/reply', parentContextId: parent.contextId }),
    await post('needs its role', { ...asFriend, protocolRole: 'member' }),
    await post('needs its grant', { ...asFriend, permissionGrantId: grant.message.recordId }),
  ];
  await expect(serverRow(laptop.dashboard, proxy)).toContainText('4 changes to fetch');
  const records = await laptop.context.newPage();
  await records.goto(laptop.dashboard.url().replace('/servers', '/records'));
  await expect(records.getByRole('heading', { name: 'Records', level: 1 })).toBeVisible();

  proxy.setFaults();
  await expect(records.getByRole('link', { name: /needs its/ })).toHaveCount(4, { timeout: 120_000 });
  await records.close();
  await laptop.synced();
  const sent = proxy.requests.map(({ message }) => message?.recordId);
  expect([parent, ...early].filter(({ recordId }) => sent.includes(recordId))).toEqual([]);
});

test('an edit that had reached the server before it lost is kept, to download or bring back', async () => {
  const { dashboard } = laptop;
  const dialog = dashboard.getByRole('dialog').first();
  const replaced = rows(dashboard, 'Replaced versions');
  const review = (text) => button(replaced.filter({ hasText: text }), 'Review').click();

  /** The other software changes the first version, not knowing of the wallet's edit. */
  async function overrun(mine, theirs, fields) {
    const { id } = await laptop.write('first');
    await expectOnServer(id, 'first');
    const { message: recordsWriteMessage } = await onServer(id);
    await laptop.edit(id, mine, fields);
    await expectOnServer(id, mine);
    return async () => {
      const data = theirs && Buffer.from(theirs);
      const making = data
        ? RecordsWrite.createFrom({ recordsWriteMessage, data, signer })
        : RecordsDelete.create({ recordId: id, signer });
      await store(await making, data);
      await expect.poll(async () => (await laptop.texts())[id]).toBe(theirs);
      return id;
    };
  }

  await laptop.show('/conflicts', 'Conflicts');
  await expect(dashboard.getByText('There are none on this device.')).toBeVisible();
  const markup = `<img src=x onerror=alert(1)> ${'long '.repeat(2000)}`;
  const changes = [
    await overrun('Milk and bread', 'Milk and eggs', { published: true }),
    await overrun(markup),
  ];
  for (let count = 0; count < 20; count++) changes.push(await overrun(`Draft ${count}`, 'Final'));
  await laptop.synced();
  await laptop.killWorker();
  const ids = [];
  for (const change of changes) ids.push(await change());

  await laptop.show('/', /./);
  await expect(dashboard.getByText('Everything is backed up', { exact: true })).toBeVisible();
  await laptop.show('/conflicts', 'Conflicts');
  await expect(replaced).toHaveCount(20);
  await expectAccessible(dashboard);
  await button(dashboard, 'Older').click();
  await expect(replaced).toHaveText([/<img src=x.*deleted since/, /Milk and bread.*changed since/]);

  await review('<img');
  await expect(button(dialog, 'Download')).toBeVisible();
  await expect(dialog).not.toContainText('This version was public');
  await expectAccessible(dashboard);
  expect((await saveWith(dashboard, 'Download')).text).toBe(markup);
  await button(dialog, 'Discard').click();
  await button(dashboard, 'Discard it').click();
  await expect(dialog).toHaveCount(0);

  await review('Milk and bread');
  await expect(dialog.locator('pre')).toHaveText(['Milk and bread', 'Milk and eggs']);
  await expect(dialog).toContainText('This version was public');
  await expectAccessible(dashboard);
  await button(dialog, 'Bring it back instead').click();
  await expect(dashboard.getByText('That version is back')).toBeInViewport();
  await expectOnServer(ids[0], 'Milk and bread');
  await expect(async () => expect((await onServer(ids[0])).message.descriptor.published).toBe(true)).toPass();
  await button(dashboard, 'Newer').click();
  await expect(replaced.first()).toContainText('Milk and eggs');

  await button(dashboard, 'Discard all').click();
  await expect(dialog).toContainText('Discard 21 replaced versions?');
  await button(dialog, 'Discard them').click();
  await expect(dashboard.getByText('There are none on this device.')).toBeVisible();
  expect((await laptop.texts())[ids[0]]).toBe('Milk and bread');
});

test('with no page open, the alarm wakes a stopped worker to send what waits', async () => {
  proxy.setFaults(() => 'drop');
  proxy.cut();
  const { id } = await laptop.write('sent by the alarm');
  // Any other alarm would wake the worker too.
  const period = await laptop.dashboard.evaluate(async () => {
    const all = await chrome.alarms.getAll();
    await Promise.all(all.map(({ name }) => name === 'sync' || chrome.alarms.clear(name)));
    return all.find(({ name }) => name === 'sync').periodInMinutes;
  });
  expect(period).toBe(1);
  const pages = laptop.context.pages();
  await laptop.context.newPage();
  await Promise.all(pages.map((page) => page.close()));
  await laptop.killWorker();
  expect(await onServer(id)).toBeUndefined();
  proxy.setFaults();
  await expectOnServer(id, 'sent by the alarm', 150_000);
});

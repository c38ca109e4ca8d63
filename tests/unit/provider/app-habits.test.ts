import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { MINUTE } from '../../../lib/base/time.ts';
import { checkDefinition } from '../../../lib/features/apps/permissions/protocols.ts';
import { eventually } from '../prompts/support.ts';
import { PASSWORD } from '../vault/support.ts';
import { ALL, definitionOf, openWallet } from './support.ts';

const protocol = 'https://notes.test/notes';
const note = { protocol, protocolPath: 'note' };
let wallet;

beforeAll(async () => {
  wallet = await openWallet();
});
afterEach(() => vi.useRealTimers());

/** Wraps every plain object that is reached through it, as state libraries do. */
const proxied = (target) =>
  new Proxy(target, {
    get(...access) {
      const value = Reflect.get(...access);
      return Object.prototype.toString.call(value) === '[object Object]' ? proxied(value) : value;
    },
  });

it('works behind a Proxy, from the provider down to a record', async () => {
  const web5 = proxied((await wallet.site([{ protocol, permissions: ALL }])).web5);
  const heard = vi.fn();
  web5.addEventListener('lock', heard);
  web5.dispatchEvent(new Event('lock'));
  expect(heard).toHaveBeenCalledOnce();
  const created = await web5.dwn.records.create({
    data: proxied({ n: 1 }),
    message: proxied(note),
    store: false,
  });
  const record = proxied(created.record);
  const results = [await record.store(), await record.update({ data: { n: 2 } })];
  expect([await record.data.json(), record.rawMessage.recordId]).toEqual([{ n: 2 }, created.record.id]);
  expect(JSON.stringify(record)).toBe(JSON.stringify(created.record));
  expect(Object.keys(record)).toEqual([]);
  results.push(await record.delete());
  expect(results.map(({ status }) => status.code)).toEqual([202, 202, 202]);
});

it('keeps a record encrypted that is changed through the agent before it is stored', async () => {
  const { agent } = (await wallet.site([{ protocol, permissions: ALL }])).web5;
  const write = async (params) => {
    const messageParams = { ...note, dataFormat: 'text/plain', ...params };
    const request = { messageType: 'RecordsWrite', messageParams, dataStream: new Blob(['a']), store: false };
    return (await agent.processDwnRequest(request)).message;
  };
  const { recordId, descriptor } = await write({ encrypt: true });
  expect((await write({ recordId, dateCreated: descriptor.dateCreated })).encryption).toBeDefined();
  expect((await write({})).encryption).toBeUndefined();
});

it.each([
  [
    { $actions: [{ who: 'anyone', can: 'write' }] },
    "in place of can: 'write', write can: ['create', 'update'].",
  ],
  [{ $actions: [{ who: 'anyone', can: 'read' }] }, "write can: ['read']."],
  [{ $actions: [{ who: 'anyone', can: ['write'] }] }, "write 'create', 'update'."],
  [{ note: { $contextRole: true } }, 'in place of $contextRole, write $role.'],
])('says what to write in place of %j', async (rules, advice) => {
  await expect(checkDefinition({ ...definitionOf(protocol), structure: { note: rules } })).rejects.toThrow(
    advice,
  );
});

it('tells a site of each change to what it holds, and of nothing else', async () => {
  const { origin } = await wallet.site([{ protocol, permissions: ['read', 'query'] }]);
  const { did, connections, platform } = wallet;
  const kept = { grants: [{ protocol, permissions: ['read'] }], mayPublish: true };
  await connections.narrow(origin, did, kept);
  await connections.narrow(origin, did, kept);
  await connections.revoke(origin);
  const told = platform.shown.siteEvents.filter((event) => event.origin === origin).slice(1);
  expect(told.map(({ type, detail }) => [type, detail])).toEqual([
    ['permissionschange', { did, permissions: kept.grants }],
    ['permissionschange', { did, permissions: [] }],
    ['disconnect', { did }],
  ]);
});

it('stays unlocked for input in a connected app, up to the bound that the user set', async () => {
  const { origin } = await wallet.site();
  const { vault, platform } = wallet;
  vi.useFakeTimers({ toFake: ['Date'] });
  await vault.setAppInputBound(30);
  const start = Date.now();
  const minutesOpen = async () => ((await platform.session.get('vault.unlocked')).locksAt - start) / MINUTE;
  for (const [minute, until] of [
    [10, 25],
    [20, 30],
    [29, 30],
  ]) {
    vi.setSystemTime(start + minute * MINUTE);
    platform.typeIn(origin);
    await expect.poll(minutesOpen).toBeCloseTo(until, 1);
  }
  vi.setSystemTime(start + 30 * MINUTE);
  await vault.noteAppInput();
  expect(await vault.isUnlocked()).toBe(false);
  await eventually(() =>
    expect(platform.shown.siteEvents).toContainEqual({ origin, type: 'lock', detail: null }),
  );

  await vault.unlock(PASSWORD);
  await vault.setAppInputBound(0);
  const unmoved = await minutesOpen();
  vi.setSystemTime(Date.now() + 10 * MINUTE);
  await vault.noteAppInput();
  expect(await minutesOpen()).toBe(unmoved);
});

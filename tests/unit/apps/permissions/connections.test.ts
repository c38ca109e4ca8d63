import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { definitionChanges } from '../../../../components/prompts/definition-changes.ts';
import { createEmitter } from '../../../../lib/base/emitter.ts';
import { DAY } from '../../../../lib/base/time.ts';
import { createConnections } from '../../../../lib/features/apps/permissions/connections.ts';
import { differenceOf, intersectionOf, unionOf } from '../../../../lib/features/apps/permissions/grants.ts';
import { baseServices } from '../../../support/base-services.ts';
import { eventually, fakeBrowser, ORIGIN } from '../../prompts/support.ts';
import { ALL, notesProtocol } from './support.ts';

const did = 'did:example:ada';
const protocol = 'https://notes.test/notes';

async function connected(duration = 'forever') {
  const base = baseServices();
  const browser = fakeBrowser();
  const owned = new Set([did]);
  const identityChanged = createEmitter();
  const identities = { get: async (id) => owned.has(id), onChange: identityChanged.subscribe };
  const start = () =>
    createConnections({
      ...base,
      identities,
      prompts: { withdraw: async () => {} },
      platform: { ...base.platform, windows: browser.forWorker() },
    });
  const connections = start();
  const lifetime = await connections.lifetime(duration, 1);
  const grants = [{ protocol, permissions: ['read', 'write'] }];
  await connections.put({
    origin: ORIGIN,
    did,
    displayName: '',
    grants,
    mayPublish: false,
    connectedAt: 1,
    ...lifetime,
  });
  const events = [];
  connections.onChange((event) => events.push(event));
  const removeIdentity = () => identityChanged.emit(owned.delete(did));
  return { ...base, browser, start, connections, events, removeIdentity };
}

const ENDED = [{ origin: ORIGIN, did, ended: true }];

afterEach(() => vi.useRealTimers());

describe('a connection', () => {
  it.each([
    ['day', 1],
    ['month', 30],
  ])('for a %s ends unasked when its time is up', async (duration, days) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
    const { connections, events } = await connected(duration);
    await vi.advanceTimersByTimeAsync(days * DAY - 1);
    expect(await connections.find(ORIGIN)).toBeDefined();
    const ended = new Promise((resolve) => connections.onChange(resolve));
    await vi.advanceTimersByTimeAsync(1);
    await ended;
    expect(events).toEqual(ENDED);
  });

  it('is not found after its time, even if no timer ran', async () => {
    const { connections } = await connected('day');
    vi.setSystemTime(Date.now() + DAY);
    await expect(connections.require(ORIGIN)).rejects.toMatchObject({ code: 'notConnected' });
  });

  it('for a visit outlives the worker, but not its tab or the browser', async () => {
    const live = await connected('visit');
    live.browser.closeTab(1);
    await eventually(() => expect(live.events).toEqual(ENDED));

    const asleep = await connected('visit');
    expect(await asleep.start().find(ORIGIN)).toBeDefined();
    asleep.browser.stopWorker();
    asleep.browser.closeTab(1);
    expect(await asleep.start().find(ORIGIN)).toBeUndefined();

    const restarted = await connected('visit');
    restarted.platform.session.values.clear();
    expect(await restarted.start().find(ORIGIN)).toBeUndefined();
  });

  it('ends with its identity', async () => {
    const { removeIdentity, events } = await connected();
    removeIdentity();
    await eventually(() => expect(events).toEqual(ENDED));
  });

  it('can be narrowed but not widened', async () => {
    const { connections, start, events } = await connected();
    await connections.narrow(ORIGIN, did, {
      grants: [{ protocol, permissions: ['read', 'delete'] }],
      mayPublish: true,
    });
    expect(await start().find(ORIGIN)).toMatchObject({
      grants: [{ protocol, permissions: ['read'] }],
      mayPublish: false,
    });
    expect(events).toEqual([{ origin: ORIGIN, did, ended: false }]);
  });
});

describe('the logs', () => {
  const call = (overrides) => ({
    origin: ORIGIN,
    method: 'a',
    via: 'provider',
    outcome: 'done',
    describeInput: () => '{}',
    milliseconds: 1,
    ...overrides,
  });

  it('merge like calls, keep 200 entries, and hold nothing of unconnected sites', async () => {
    const { connections, db } = await connected();
    for (let index = 0; index < 300; index++) connections.report(call({ method: `m${index}` }));
    for (let index = 0; index < 1000; index++) connections.report(call());
    connections.report(call({ origin: 'https://stranger.test' }));
    await connections.list();
    const entries = await connections.activity.list(ORIGIN);
    expect(entries.slice(0, 2)).toMatchObject([{ action: 'a', count: 1000 }, { action: 'm299' }]);
    expect(await db.appActivity.count()).toBe(200);
    await connections.revoke(ORIGIN);
    expect(await db.appActivity.count()).toBe(0);
  });

  it('list calls for developers only once that is turned on', async () => {
    const { connections } = await connected();
    connections.report(call());
    expect(await connections.calls.list()).toEqual([]);
    await connections.calls.setEnabled(true);
    for (let index = 0; index < 600; index++) connections.report(call({ method: `m${index}` }));
    const calls = await connections.calls.list();
    expect([calls.length, calls[0].method]).toEqual([500, 'm599']);
  });
});

it('grants combine as sets of target and permission', () => {
  const grant = fc
    .tuple(fc.constantFrom('protocol', 'schema'), fc.constantFrom('a', 'b'), fc.subarray(ALL))
    .map(([kind, uri, permissions]) => ({ [kind]: uri, permissions }));
  const setOf = (grants) =>
    [
      ...new Set(
        grants.flatMap(({ permissions, ...target }) =>
          permissions.map((name) => JSON.stringify([target, name])),
        ),
      ),
    ].sort();
  fc.assert(
    fc.property(fc.array(grant), fc.array(grant), (a, b) => {
      expect(setOf(unionOf(a, b))).toEqual(setOf([...a, ...b]));
      expect(setOf(intersectionOf(a, b))).toEqual(setOf(a).filter((item) => setOf(b).includes(item)));
      expect(setOf(differenceOf(a, b))).toEqual(setOf(a).filter((item) => !setOf(b).includes(item)));
    }),
    { seed: 1 },
  );
});

it('a replacement lists each change, whatever the order of members', () => {
  const rules = (rule) => notesProtocol({ structure: { note: { $actions: [rule] } } });
  const installed = rules({ who: 'anyone', can: ['read'] });
  expect(definitionChanges({ installed, proposed: notesProtocol() })).toMatchObject([
    { place: 'structure › note › $actions' },
  ]);

  expect(definitionChanges({ installed, proposed: rules({ can: ['read'], who: 'anyone' }) })).toEqual([]);
  expect(
    definitionChanges({
      installed,
      proposed: { ...rules({ who: 'anyone', can: ['create'] }), published: false },
    }),
  ).toEqual([
    { place: 'published', before: 'true', after: 'false' },
    {
      place: 'structure › note › $actions',
      before: '[{"can":["read"],"who":"anyone"}]',
      after: '[{"can":["create"],"who":"anyone"}]',
    },
  ]);
});

import { describe, expect, it, vi } from 'vitest';
import { createSeenRecords } from '../../../lib/features/apps/dwn/seen-records.ts';
import { createCallLog } from '../../../lib/features/apps/permissions/call-log.ts';
import { createConnections } from '../../../lib/features/apps/permissions/connections.ts';
import { createLifetimes } from '../../../lib/features/apps/permissions/lifetimes.ts';
import { createPrompts } from '../../../lib/features/prompts/prompts.ts';
import { baseServices } from '../../support/base-services.ts';
import { ORIGIN } from '../prompts/support.ts';

const failure = new Error('The read failed.');
const neverFires = () => () => {};

describe('a read that failed is tried again', () => {
  it('for the connections', async () => {
    const base = baseServices();
    const stored = { origin: ORIGIN, did: 'did:example:ada', grants: [] };
    await base.db.connections.put(stored);
    vi.spyOn(base.db.connections, 'toArray').mockRejectedValueOnce(failure);
    const { find } = createConnections({
      ...base,
      identities: { get: async () => ({}), onChange: neverFires },
    });
    await expect(find(ORIGIN)).rejects.toBe(failure);
    expect(await find(ORIGIN)).toEqual(stored);
  });

  it.each([
    ['the call log', 'apps.calls', [{ id: 1 }], [{ id: 1 }], (base) => createCallLog(base).list],
    [
      'the run of the browser',
      'apps.browserRun',
      'first',
      { visit: { tabId: 1, browserRun: 'first' } },
      (base) => createLifetimes(base, () => {}).start.bind(undefined, 'visit', 1),
    ],
    [
      'the records that a site has seen',
      `seenRecords:${ORIGIN}`,
      [['id', { schema: 's' }]],
      { schema: 's' },
      (base) => createSeenRecords(base.platform.session)(ORIGIN).placeOf.bind(undefined, 'id'),
    ],
    [
      'the open prompts',
      'prompts',
      { pending: { key: { id: 'id', origin: ORIGIN } } },
      [{ id: 'id', origin: ORIGIN }],
      (base) =>
        createPrompts({ ...base, vault: { isUnlocked: async () => true, onLockChange: neverFires } }).list,
    ],
  ])('for %s', async (_what, key, stored, expected, readerOf) => {
    const base = baseServices();
    await base.platform.session.set(key, stored);
    vi.spyOn(base.platform.session, 'get').mockRejectedValueOnce(failure);
    const read = readerOf(base);
    await expect(read()).rejects.toBe(failure);
    expect(await read()).toEqual(expected);
    base.stopTasks();
  });
});

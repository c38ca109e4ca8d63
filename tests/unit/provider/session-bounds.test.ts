import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { expect, it } from 'vitest';
import { jsonSize } from '../../../lib/base/trim.ts';
import { createSeenRecords } from '../../../lib/features/apps/dwn/seen-records.ts';
import { emptyState, hasRoomFor, storedForm } from '../../../lib/features/prompts/prompt-state.ts';
import { createSessionStore } from '../../../lib/runtime/platform/session-store.ts';
import { memoryPlatform } from '../../support/platform.ts';

it('bounds the records that all sites together have seen, and keeps the latest', async () => {
  const signer = { keyId: 'did:example:ada#0', algorithm: 'EdDSA', sign: async () => new Uint8Array(64) };
  const writes = [];
  for (let index = 0; index < 100; index++) {
    const schema = `https://a.test/${'x'.repeat(500)}${index}`;
    const options = { schema, dataFormat: 'text/plain', data: new Uint8Array(1), signer };
    writes.push((await RecordsWrite.create(options)).message);
  }
  const { session } = memoryPlatform();
  const seenBy = createSeenRecords(session);
  for (let site = 0; site < 30; site++) await seenBy(`https://${site}.test`).note(writes);
  expect([...session.values.values()].join('').length).toBeLessThan(1_500_000);
  const afterRestart = (origin) => createSeenRecords(session)(origin).placeOf(writes[0].recordId);
  expect(await afterRestart('https://0.test')).toBeUndefined();
  expect(await afterRestart('https://29.test')).toMatchObject({ author: 'did:example:ada' });
});

it('bounds what prompts store, and keeps an approval through a flood', () => {
  const state = emptyState();
  state.outcomes.approved = { origin: 'https://a.test', at: 1, answer: {}, details: {} };
  const large = { kind: 'connect', details: 'x'.repeat(1_000_000) };
  for (let index = 0; index < 20_000; index++) {
    const origin = `https://${index}.test`;
    state.pending[origin] = { origin, kind: 'unlock' };
    state.outcomes[origin] = { origin, at: 1, error: { code: 'rejected', message: 'No.' } };
  }
  expect(jsonSize(storedForm(state))).toBeLessThan(250_000);
  expect(storedForm(state).outcomes.approved).toBeDefined();
  state.pending.first = large;
  expect(hasRoomFor(state, large)).toBe(true);
  state.pending.second = large;
  expect(hasRoomFor(state, large)).toBe(false);
});

it('keeps a value that does not fit in memory, and leaves no older one behind', async () => {
  const { session: area } = memoryPlatform();
  const store = createSessionStore(area);
  const large = Array(10_000).fill([]);
  await Promise.all([store.set('pin', { triesLeft: 5 }), store.set('large', large)]);
  area.set = () => Promise.reject(new Error('The quota is exceeded.'));
  await store.set('pin', { triesLeft: 4 });
  expect(await store.get('pin')).toEqual({ triesLeft: 4 });
  const nextWorker = createSessionStore(area);
  expect([await nextWorker.get('pin'), await nextWorker.get('large')]).toEqual([undefined, large]);
  await store.remove('pin');
  expect(await store.get('pin')).toBeUndefined();
});

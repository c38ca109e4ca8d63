import { RecordsDelete, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { DAY } from '../../../lib/base/time.ts';
import { createRecordDetails } from '../../../lib/features/records/record-details.ts';
import { WALLET_PROTOCOL } from '../../../lib/protocols/dwn/reserved-protocols.ts';
import { timestampAfter } from '../../../lib/protocols/dwn/timestamps.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { PASSWORD } from '../vault/support.ts';
import { NOTES, startDevice } from './device.ts';

let relay;
let device;

beforeAll(async () => {
  relay = await startDidRelay();
});
afterAll(() => relay.stop());
beforeEach(async () => {
  device = await startDevice({ relayUrl: relay.url, servers: [] });
});
afterEach(async () => {
  vi.useRealTimers();
  await device.stop();
});

async function pull(message, data) {
  const statuses = await device.replica.applyPulled(device.did, [{ message, data }], {
    source: 'a server',
  });
  expect(statuses).toMatchObject([{ code: 202 }]);
  return message;
}

async function editElsewhere(previous, text) {
  const data = new TextEncoder().encode(text);
  const later = { messageTimestamp: timestampAfter(previous), signer: device.signer, data };
  return pull((await RecordsWrite.createFrom({ recordsWriteMessage: previous, ...later })).message, data);
}

async function deleteElsewhere(previous) {
  const later = { messageTimestamp: timestampAfter(previous), signer: device.signer };
  return pull((await RecordsDelete.create({ recordId: previous.recordId, ...later })).message);
}

const editedHere = async (content, options) => device.edit(await device.write('first', options), content);

it('keeps no first write, no version from elsewhere, and nothing that was replaced here', async () => {
  await deleteElsewhere(await device.write('first'));
  await deleteElsewhere(await editElsewhere(await editElsewhere(await device.write('first'), 'a'), 'b'));
  await device.remove(await device.edit(await editedHere('one'), 'two'));
  expect(await device.db.syncConflicts.count()).toBe(0);
});

it('keeps none of the wallet’s own records', async () => {
  await device.install({ ...NOTES, protocol: WALLET_PROTOCOL });
  await editElsewhere(
    await editedHere('mine', { protocol: WALLET_PROTOCOL, protocolPath: 'note' }),
    'theirs',
  );
  expect(await device.db.syncConflicts.count()).toBe(0);
});

it('keeps every replaced edit of one record, in pages, and counts none as a conflict', async () => {
  const record = await device.write('first');
  const texts = Array.from({ length: 45 }, (_, index) => `mine ${index}`);
  for (const text of texts) await editElsewhere(await device.edit(record, text), 'theirs');
  expect(await device.replacedTexts()).toEqual([...texts].sort());
  expect(await device.sync.conflicts.count()).toBe(0);
  const last = await device.sync.conflicts.list('replaced', 99);
  expect(last).toMatchObject({ page: 2, pages: 3, total: 45 });
  expect(last.entries.map(({ lostText }) => lostText)).toContain('mine 0');
});

it('undoes bringing a version back, and keeps nothing more when that fails', async () => {
  await device.install();
  const { recordId } = await editElsewhere(
    await editedHere('mine', { protocol: NOTES.protocol, protocolPath: 'note' }),
    'theirs',
  );
  const restore = async () =>
    device.sync.conflicts.restore(device.did, (await device.kept('replaced'))[0].cid);
  await restore();
  expect([await device.texts(), await device.replacedTexts()]).toEqual([{ [recordId]: 'mine' }, ['theirs']]);
  await restore();
  expect([await device.texts(), await device.replacedTexts()]).toEqual([{ [recordId]: 'theirs' }, ['mine']]);

  await device.install({ ...NOTES, structure: { note: { $size: { max: 1 } } } });
  await expect(restore()).rejects.toThrow('It does not fit its app’s present data rules.');
  expect([await device.texts(), await device.replacedTexts()]).toEqual([{ [recordId]: 'theirs' }, ['mine']]);
});

it('shows the start of a large version in its own encoding, and hands over all of it', async () => {
  const data = new Uint8Array(Buffer.from('Grüße '.repeat(10_000), 'latin1'));
  await deleteElsewhere(await editedHere(data, { dataFormat: 'text/plain; charset=ISO-8859-1' }));
  const [{ cid, lostText, size }] = await device.kept('replaced');
  expect([lostText, size]).toEqual([expect.stringMatching(/^Grüße .{3994}…$/), 60_000]);
  const { bytes } = await createRecordDetails(device).chunk(device.did, cid, 0);
  expect(Buffer.from(bytes, 'base64url').equals(data)).toBe(true);
});

async function keepBothKinds() {
  await editElsewhere(await editedHere('lost'), 'theirs');
  await device.db.syncConflicts.toCollection().modify({ kind: 'lost' });
  await editElsewhere(await editedHere('replaced'), 'theirs');
}

const keptTexts = async () => [...(await device.lostTexts()), ...(await device.replacedTexts())];

it('drops a replaced version after 90 days, and never a conflict', async () => {
  await keepBothKinds();
  const start = Date.now();
  const keptAfter = async (days) => {
    vi.useFakeTimers({ toFake: ['Date'], now: start + days * DAY });
    await device.platform.ring('sync');
    await device.vault.unlock(PASSWORD);
    return keptTexts();
  };
  expect(await keptAfter(89.9)).toEqual(['lost', 'replaced']);
  expect(await keptAfter(90.1)).toEqual(['lost']);
  expect(await keptAfter(10_000)).toEqual(['lost']);
});

it('discards all replaced versions but those that came after the question', async () => {
  await keepBothKinds();
  const asked = Date.now() + 1;
  vi.useFakeTimers({ toFake: ['Date'], now: asked });
  await editElsewhere(await editedHere('later'), 'theirs');
  await device.sync.conflicts.discardReplaced(asked);
  expect(await keptTexts()).toEqual(['lost', 'later']);
});

it('drops all versions of an identity that is gone, and no others', async () => {
  await keepBothKinds();
  const rows = await device.db.syncConflicts.toArray();
  const gone = ['did:a:before', `${device.did}x`].flatMap((did) => rows.map((row) => ({ ...row, did })));
  await device.db.syncConflicts.bulkPut(gone);
  await device.platform.ring('sync');
  expect((await device.db.syncConflicts.toArray()).map(({ did }) => did)).toEqual([device.did, device.did]);
});

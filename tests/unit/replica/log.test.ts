// Events that follow each other share a row, and the log must read as if each had its own.
import { MessagesQuery } from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { createDevice, NOTE, NOTES, notesDevice, SERVER } from './support.ts';

let clock = Date.now();
const later = () => ({ messageTimestamp: new Date(++clock).toISOString().replace('Z', '000Z') });
function created() {
  const { messageTimestamp } = later();
  return { messageTimestamp, dateCreated: messageTimestamp };
}

it('takes a few rows for many messages, and none is left once they are pruned', async () => {
  const { owner, db, replica, store } = await notesDevice();
  const parent = await store(owner.write('parent', { ...NOTE, ...created() }));
  const inside = { ...NOTE, protocolPath: 'note/comment', parentContextId: parent.message.contextId };
  const children = await Promise.all(Array.from({ length: 100 }, (_, at) => owner.write(`${at}`, inside)));
  await replica.applyPulled(owner.did, children, { source: SERVER });
  expect(await replica.cids(owner.did)).toHaveLength(102);
  expect(await db.dwnEvents.count()).toBeLessThan(10);
  await store(owner.delete(parent, { prune: true, ...later() }));
  expect([(await replica.cids(owner.did)).length, await db.dwnEvents.count()]).toEqual([3, 3]);
});

it('lists what is stored, in order and from any position, however the changes were grouped', async () => {
  const step = fc.record({
    kind: fc.constantFrom('note', 'plain', 'edit', 'edit', 'delete'),
    pick: fc.nat(),
  });
  const groups = fc.array(fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }), {
    minLength: 2,
    maxLength: 4,
  });

  async function check(steps) {
    const { owner, db, commits } = await notesDevice();
    const latest = [];
    const made = [];
    async function entryFor({ kind, pick }) {
      const at = pick % latest.length;
      if (latest.length > 0 && kind === 'delete') return owner.delete(latest.splice(at, 1)[0], later());
      const isEdit = latest.length > 0 && kind === 'edit';
      const entry = await (isEdit
        ? owner.edit(latest[at], 'edited', later())
        : owner.write('new', { ...(kind === 'note' && NOTE), ...created() }));
      latest[isEdit ? at : latest.length] = entry;
      return entry;
    }
    let device;
    for (const group of steps) {
      // A new worker each time, so that nothing rests on what the last one had in memory.
      device = createDevice(owner, { name: db.name });
      const entries = [];
      for (const one of group) entries.push(await entryFor(one));
      await device.replica.applyPulled(owner.did, entries, { source: SERVER });
      expect(device.commits).toHaveLength(entries.length);
      commits.push(...device.commits);
      made.push(...entries.map(({ message }) => cidOf(message)));
    }
    const { replica, send } = device;
    const stored = new Set((await db.dwnMessages.toArray()).map(({ cid }) => cid));
    const log = commits.filter(({ cid }) => stored.has(cid));
    const placed = (some) => some.map(({ position, cid }) => [position, cid]);
    expect(await replica.cids(owner.did)).toEqual(log.map(({ cid }) => cid));
    expect(await replica.has(owner.did, made)).toEqual(made.map((cid) => stored.has(cid)));
    expect(await replica.lastPosition(owner.did)).toBe(commits.at(-1).position);
    for (const { position, cid } of commits.filter((_, at) => at % 7 === 0)) {
      const after = log.filter((commit) => commit.position > position);
      expect(placed(await replica.since(owner.did, position))).toEqual(placed(after));
      const filters = [{ interface: 'Records', method: 'Write', protocol: NOTES.protocol }];
      const cursor = { messageCid: cid, value: position };
      const { entries } = await send(MessagesQuery.create({ signer: owner.signer, filters, cursor }));
      const writes = after.filter(({ message }) => message.descriptor.protocol === NOTES.protocol);
      expect(entries).toEqual(writes.map((commit) => commit.cid));
    }
  }
  await fc.assert(fc.asyncProperty(groups, check), { seed: 9, numRuns: 6 });
});

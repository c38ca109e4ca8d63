import { describe, expect, it } from 'vitest';
import { ROWS_IN_A_STEP } from '../../../lib/features/replica/pruning.ts';
import { createDevice, LARGE, NOTES, notesDevice, SERVER } from './support.ts';

const NESTED = {
  ...NOTES,
  types: { ...NOTES.types, reply: {} },
  structure: { note: { comment: { reply: {} } } },
};
const { protocol } = NOTES;

const inside = (parent, protocolPath) => ({
  protocol,
  protocolPath,
  parentContextId: parent.message.contextId,
});

/** A note with three steps' worth inside it, among them an edit, a delete and large data, and a note beside it. */
async function withTree() {
  const device = await notesDevice();
  const { owner, store } = device;
  await store(owner.configure(NESTED));
  const [note, other] = [await store(owner.write('note')), await store(owner.write('other'))];
  await store(owner.write('kept', inside(other, 'note/comment')));
  const comments = await Promise.all(
    Array.from({ length: 2 * ROWS_IN_A_STEP }, (_, at) =>
      store(owner.write(`comment ${at}`, inside(note, 'note/comment'))),
    ),
  );
  const last = comments.at(-1);
  const reply = await store(owner.write(LARGE, inside(last, 'note/comment/reply')));
  await store(owner.edit(comments[0], 'edited'));
  await store(owner.delete(comments[1]));
  return { ...device, note, last, reply, prune: await owner.delete(note, { prune: true }) };
}

const rowCounts = ({ dwnMessages, dwnEvents, dwnData, dwnTasks }) =>
  Promise.all([dwnMessages, dwnEvents, dwnData, dwnTasks].map((table) => table.count()));
/** The protocol, the pruned note's first write and delete, and the two other records. */
const ROWS_LEFT = [5, 5, 0, 0];

async function shownPaths({ send }, owner) {
  const { entries } = await send(owner.query({ protocol }));
  return entries.map(({ descriptor }) => descriptor.protocolPath);
}

/** Fails the transaction of a step, as a stop of the worker does. */
function failAtStep({ replica, db }, number) {
  let steps = 0;
  replica.duringCommit(([{ isContinued }]) => ({
    tables: [db.settings],
    run: async () => {
      if (isContinued && ++steps === number) throw new Error('Stopped.');
    },
  }));
}

const endOfPrune = ({ replica }) => new Promise((resolve) => replica.onPruned(resolve));

describe('a large prune', () => {
  it('leaves what the engine would, hands every version to the hooks once, and is announced once', async () => {
    const { owner, replica, db, commits, prune, ...device } = await withTree();
    const seen = [];
    replica.duringCommit((all) => {
      seen.push(...all);
      return { table: db.settings, rows: [] };
    });
    commits.length = 0;
    expect(await replica.applyPulled(owner.did, [prune], { source: SERVER })).toMatchObject([{ code: 202 }]);

    expect(await rowCounts(db)).toEqual(ROWS_LEFT);
    expect(await shownPaths(device, owner)).toEqual(['note', 'note/comment']);
    expect(commits).toHaveLength(1);
    expect(seen.map(({ source, isContinued }) => [source, isContinued])).toEqual([
      [SERVER, undefined],
      ...Array(3).fill([SERVER, true]),
    ]);
    const versions = seen.flatMap(({ superseded }) => superseded);
    expect(new Set(versions.map(({ cid }) => cid)).size).toBe(2 * ROWS_IN_A_STEP + 2);
    expect(versions).toHaveLength(2 * ROWS_IN_A_STEP + 2);
    expect(versions.filter(({ data }) => data?.size === LARGE.length)).toHaveLength(1);
  });

  it('lets another write through before it ends', async () => {
    const { owner, replica, send, db, prune } = await withTree();
    const write = await owner.write('meanwhile');
    const begun = new Promise((resolve) => replica.onCommit(resolve));
    const pruning = send(prune);
    await begun;
    const rowsLeftAtItsCommit = new Promise((resolve) =>
      replica.onCommit(() => resolve(db.dwnMessages.count())),
    );
    await Promise.all([send(write), pruning]);
    expect(await rowsLeftAtItsCommit).toBeGreaterThan(ROWS_LEFT[0] + 1);
  });

  it('refuses a write into the tree that shares its transaction', async () => {
    const { owner, replica, db, last, prune } = await withTree();
    const late = await owner.write('late', inside(last, 'note/comment/reply'));
    const statuses = await replica.applyPulled(owner.did, [prune, late], { source: SERVER });
    expect(statuses.map(({ code }) => code)).toEqual([202, 400]);
    expect(await rowCounts(db)).toEqual(ROWS_LEFT);
  });

  it.each([1, 2, 3])(
    'is whole to apps when it stops at step %i, and ends after the next unlock',
    async (step) => {
      const { owner, last, reply, prune, ...first } = await withTree();
      failAtStep(first, step);
      expect((await first.send(prune)).status.code).toBe(202);

      // Its rows can be read, but it has heard of no unlock, so the tree is still there to look at.
      const restarted = createDevice(owner, { name: first.db.name, isLocked: true });
      for (const device of [first, restarted]) {
        expect(await shownPaths(device, owner)).toEqual(['note', 'note/comment']);
        expect((await device.send(owner.read(reply))).status.code).toBe(404);
        const late = await device.send(owner.write('late', inside(last, 'note/comment/reply')));
        expect(late.status.code).toBe(400);
      }
      expect(await restarted.db.dwnMessages.count()).toBeGreaterThan(ROWS_LEFT[0]);

      restarted.lockChanges.emit({ unlocked: true });
      await endOfPrune(restarted);
      expect(await rowCounts(restarted.db)).toEqual(ROWS_LEFT);
    },
  );

  it('goes on by itself in a worker that starts unlocked', async () => {
    const { owner, prune, ...first } = await withTree();
    failAtStep(first, 2);
    await first.send(prune);
    const restarted = createDevice(owner, { name: first.db.name });
    await endOfPrune(restarted);
    expect(await rowCounts(restarted.db)).toEqual(ROWS_LEFT);
  });
});

import { Message, Time } from '@tbd54566975/dwn-sdk-js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { toBase64Url, utf8Bytes } from '../../../lib/base/bytes.ts';
import { commitMatches } from '../../../lib/protocols/dwn/filters.ts';
import { eraseIdentity } from '../../../lib/runtime/database/identity-rows.ts';
import {
  createDevice,
  createPerson,
  LARGE,
  NOTE,
  NOTES,
  notesDevice,
  resolver,
  SERVER,
  textOf,
} from './support.ts';

const codes = (statuses) => statuses.map(({ code }) => code);
const commentOn = ({ message }) => ({
  ...NOTE,
  protocolPath: 'note/comment',
  parentContextId: message.contextId,
});
const inSeconds = (seconds) => ({ messageTimestamp: Time.createOffsetTimestamp({ seconds }) });

describe.each([
  ['small', 'first'],
  ['large', LARGE],
])('a %s record', (_, text) => {
  it('is read back, edited and deleted, and each commit carries what it replaced', async () => {
    const { owner, store, send, commits, replica, db } = await notesDevice();
    const first = await store(owner.write(text));
    expect(await textOf((await send(owner.read(first))).data)).toBe(text);

    const second = await store(owner.edit(first, `${text}2`));
    expect(commits.at(-1).initialWrite).toEqual(first.message);
    expect(commits.at(-1).superseded.map(({ message }) => message)).toEqual([first.message]);
    expect(await textOf(commits.at(-1).superseded[0].data)).toBe(text);
    expect((await replica.read(owner.did, await Message.getCid(first.message))).data).toBeUndefined();

    const deletion = await store(owner.delete(first));
    expect(commits.at(-1).superseded.map(({ message }) => message)).toEqual([second.message]);
    expect(await textOf(commits.at(-1).superseded[0].data)).toBe(`${text}2`);
    expect((await send(owner.read(first))).status.code).toBe(404);
    expect(await replica.latest(owner.did, first.message.recordId)).toMatchObject({
      message: deletion.message,
      initialWrite: first.message,
    });
    expect(await replica.cids(owner.did)).toEqual([0, 1, 3].map((at) => commits[at].cid));
    expect(
      await replica.has(
        owner.did,
        commits.map(({ cid }) => cid),
      ),
    ).toEqual([true, true, false, true]);
    expect(await db.dwnData.count()).toBe(0);
  });

  it('keeps its data through an edit without any, and through an edit with the wrong data', async () => {
    const { owner, store, send } = await notesDevice();
    const first = await store(owner.write(text));
    const retagged = await store(owner.edit(first, undefined, { tags: { done: true } }));
    const forged = { ...(await owner.edit(retagged, undefined, inSeconds(1))), data: utf8Bytes(`${text}!`) };
    expect((await send(forged)).status.detail).toMatch(/DataCidMismatch/);
    expect(await textOf((await send(owner.read(first))).data)).toBe(text);
  });

  it('is made, edited and deleted within one pulled batch', async () => {
    const { owner, replica, commits, db } = await notesDevice();
    const first = await owner.write(text);
    const entries = [
      first,
      await owner.edit(first, `${text}2`, inSeconds(1)),
      await owner.delete(first, inSeconds(2)),
    ];
    expect(codes(await replica.applyPulled(owner.did, entries, { source: SERVER }))).toEqual([202, 202, 202]);
    expect(await textOf(commits.at(-1).superseded[0].data)).toBe(`${text}2`);
    expect(commits.at(-1).source).toBe(SERVER);
    expect(await replica.versions(owner.did, first.message.recordId)).toHaveLength(2);
    expect(await db.dwnData.count()).toBe(0);
  });
});

describe('writes at once', () => {
  it('share transactions, and edits of one record apply in the order of their calls', async () => {
    const { owner, store, send, replica } = await notesDevice();
    const first = await store(owner.write('0'));
    const edits = [];
    for (let n = 1; n <= 20; n++) edits.push(await owner.edit(first, `${n}`, inSeconds(n)));
    const others = await Promise.all(edits.map((_, n) => owner.write(`other ${n}`)));
    let transactions = 0;
    replica.duringCommit(() => ({ tables: [], run: async () => transactions++ }));

    const replies = await Promise.all([...edits, ...others].map((entry) => send(entry)));
    expect(new Set(replies.map(({ status }) => status.code))).toEqual(new Set([202]));
    expect(transactions).toBeLessThan(40);
    expect(await replica.versions(owner.did, first.message.recordId)).toHaveLength(2);
    expect(await textOf((await send(owner.read(first))).data)).toBe('20');
  });

  it('never show a reader a record without its data', async () => {
    const { owner, store, send } = await notesDevice();
    const first = await store(owner.write(LARGE));
    const read = await owner.read(first);
    for (let n = 1; n <= 10; n++) {
      let isStored = false;
      const storing = store(owner.edit(first, LARGE + n, inSeconds(n))).then(() => (isStored = true));
      while (!isStored) expect((await send(read)).status.code).toBe(200);
      await storing;
    }
  });

  it('are not held up by a signer whose DID is slow to resolve', async () => {
    const stranger = await createPerson();
    let answer;
    const answered = new Promise((resolve) => (answer = resolve));
    const didResolver = {
      async resolve(did) {
        if (did === stranger.did) await answered;
        return resolver.resolve(did);
      },
    };
    const { owner, store, replica } = await notesDevice({ didResolver });
    const pulling = replica.applyPulled(owner.did, [await stranger.write('slow')], { source: SERVER });
    await store(owner.write('quick'));
    answer();
    expect(codes(await pulling)).toEqual([202]);
  });
});

describe('pulled messages', () => {
  it('are each verified, and a bad one costs only itself', async () => {
    const { owner, replica } = await notesDevice();
    const [good, forged, other] = await Promise.all(['a', 'b', 'c'].map((text) => owner.write(text)));
    forged.message.authorization.signature.signatures = other.message.authorization.signature.signatures;
    const junk = [{ message: null }, { message: {} }, { message: { descriptor: { method: 'Write' } } }];
    const entries = [forged, ...junk, await owner.query(NOTE), good];
    const statuses = await replica.applyPulled(owner.did, entries, { source: SERVER });
    expect(codes(statuses)).toEqual([401, 400, 400, 400, 400, 202]);
  });

  it('have inline data checked like any other', async () => {
    const { owner, replica, send } = await notesDevice();
    const note = await owner.write('true');
    const inline = (text) => ({ message: { ...note.message, encodedData: toBase64Url(utf8Bytes(text)) } });
    const statuses = await replica.applyPulled(owner.did, [inline('fake'), inline('true')], {
      source: SERVER,
    });
    expect(codes(statuses)).toEqual([400, 202]);
    expect(await textOf((await send(owner.read(note))).data)).toBe('true');
  });

  it('resolve their signers behind the guard of their server', async () => {
    const didResolver = { resolve: vi.fn(resolver.resolve) };
    const { owner, replica } = await notesDevice({ didResolver });
    await replica.applyPulled(owner.did, [await owner.write('a')], { source: SERVER });
    const [, { guard }] = didResolver.resolve.mock.lastCall;
    expect(() => guard(new URL('http://localhost/'))).toThrow(/not a public/);
  });

  it('include the children of a deleted parent, though no new one can be made', async () => {
    const laptop = await notesDevice();
    const { owner, store } = laptop;
    const note = await store(owner.write('parent'));
    await store(owner.write('child', commentOn(note)));
    await store(owner.delete(note));
    const phone = createDevice(owner);
    expect(codes(await phone.pullFrom(laptop))).toEqual([202, 204, 202, 202]);
    expect((await phone.send(owner.write('late', commentOn(note)))).status.code).toBe(400);
  });

  it('do not include the children of a pruned parent', async () => {
    const { owner, store, replica, commits } = await notesDevice();
    const note = await store(owner.write('parent'));
    const child = await store(owner.write(LARGE, commentOn(note)));
    await store(owner.delete(note, { prune: true }));
    expect(await Promise.all(commits.at(-1).superseded.map(({ data }) => textOf(data)))).toEqual([
      LARGE,
      'parent',
    ]);
    expect(codes(await replica.applyPulled(owner.did, [child], { source: SERVER }))).toEqual([400]);
  });
});

it("tells an author's overtaken delete from a stranger's, and stores neither", async () => {
  const { owner, store, replica, send } = await notesDevice();
  const [author, stranger] = [await createPerson(), await createPerson()];
  const note = await store(author.write('mine'));
  const deletes = [await author.delete(note, inSeconds(1)), await stranger.delete(note, inSeconds(1))];
  await store(author.edit(note, 'later', inSeconds(2)));
  const verdicts = await Promise.all(
    deletes.map(({ message }) => replica.authorizesDelete(owner.did, message, SERVER)),
  );
  expect(verdicts).toEqual([true, false]);
  expect(await textOf((await send(owner.read(note))).data)).toBe('later');
});

it('matches commits to filters, and a delete by what it deleted', async () => {
  const { owner, store, commits } = await notesDevice();
  const note = await store(owner.write('a', { ...NOTE, tags: { list: 'old' } }));
  await store(owner.edit(note, 'b', { tags: { list: 'new' } }));
  await store(owner.delete(note, inSeconds(1)));
  const heard = (filter, within) => commits.map((commit) => commitMatches(commit, filter, within));
  expect(heard({ protocol: NOTES.protocol, author: [owner.did] })).toEqual([false, true, true, true]);
  expect(heard({ tags: { list: { startsWith: 'ne' } } })).toEqual([false, false, true, true]);
  expect(heard({}, [{ protocol: null }])).toEqual([false, false, false, false]);
});

it('replays the commits after a position, also when the clock was set back across a restart', async () => {
  const { owner, store, replica, db } = await notesDevice();
  const old = await store(owner.write('old'));
  const position = await replica.lastPosition(owner.did);
  const entries = [await owner.write('new'), await owner.edit(old, 'edited', inSeconds(1))];
  const restarted = createDevice(owner, { name: db.name });
  vi.setSystemTime('2001-01-01');
  for (const entry of entries) await restarted.store(entry);
  vi.useRealTimers();
  const missed = restarted.commits.map(({ encodedData, ...commit }) => ({ ...commit, superseded: [] }));
  expect(await replica.since(owner.did, position)).toEqual(missed);
  expect(await replica.lastPosition(owner.did)).toBe(missed[1].position);
});

it('erases one tenant and keeps the others', async () => {
  const { owner, store, replica, db } = await notesDevice();
  const other = await createPerson();
  await store(owner.write(LARGE));
  const kept = await other.write(LARGE, {});
  await replica.process(other.did, kept);
  await eraseIdentity(db, owner.did, []);
  expect(await Promise.all([db.dwnMessages, db.dwnEvents, db.dwnData].map((table) => table.count()))).toEqual(
    [1, 1, 1],
  );
  expect(await textOf((await replica.process(other.did, await other.read(kept))).data)).toBe(LARGE);
});

it('decrypts no large data to list it for sending or to delete it, since many records go at once', async () => {
  const { owner, replica, store, commits } = await notesDevice();
  const note = await store(owner.write(LARGE));
  const decrypt = vi.spyOn(crypto.subtle, 'decrypt');
  onTestFinished(() => decrypt.mockRestore());
  const [toSend] = await replica.readMany(owner.did, [commits.at(-1).cid]);
  await store(owner.delete(note));
  expect(decrypt).not.toHaveBeenCalled();
  for (const { data } of [toSend, commits.at(-1).superseded[0]]) expect(await textOf(data)).toBe(LARGE);
  expect(decrypt).toHaveBeenCalled();
});

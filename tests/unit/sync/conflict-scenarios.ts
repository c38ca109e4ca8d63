import { RecordsDelete, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { expect, it } from 'vitest';
import { ROWS_IN_A_STEP } from '../../../lib/features/replica/pruning.ts';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { NOTES } from './device.ts';
import { eventually, laterThan } from './world.ts';

export function conflictScenarios(world) {
  async function apart() {
    const pair = await world.pair();
    pair.laptop.goOffline();
    pair.phone.goOffline();
    return pair;
  }

  async function reunite(first, second) {
    for (const device of [first, second, first]) {
      device.goOnline();
      await world.sync(device);
    }
  }

  it.each(['delete', 'edit'])(
    'ends deleted everywhere when a delete meets a later edit, the %s sent first',
    async (first) => {
      const { laptop, phone, record } = await apart();
      await phone.edit(record, 'later edit', laterThan(await laptop.remove(record)));
      await (first === 'delete' ? reunite(laptop, phone) : reunite(phone, laptop));

      const newDevice = await world.device({ like: laptop });
      await world.sync(newDevice);
      for (const device of [laptop, phone, newDevice]) {
        expect(await device.texts()).toEqual({});
        expect(await device.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
      }
      const [conflict, ...others] = await phone.kept('lost');
      expect([conflict, others]).toMatchObject([{ lostText: 'later edit', lostTo: 'delete' }, []]);

      await phone.sync.conflicts.restore(phone.did, conflict.cid);
      await world.sync(phone, laptop);
      expect(Object.values(await laptop.texts())).toEqual(['later edit']);
      expect(await phone.lostTexts()).toEqual([]);
    },
  );

  it.each(['older', 'newer'])('keeps the older of two edits, the %s sent first', async (first) => {
    const { laptop, phone, record } = await apart();
    await phone.edit(record, 'newer', laterThan(await laptop.edit(record, 'older')));
    await (first === 'older' ? reunite(laptop, phone) : reunite(phone, laptop));
    expect(await laptop.texts()).toEqual({ [record.recordId]: 'newer' });
    const [conflict] = await laptop.kept('lost');
    expect(conflict).toMatchObject({ lostText: 'older', currentText: 'newer', lostTo: 'edit' });

    await laptop.sync.conflicts.restore(laptop.did, conflict.cid);
    await world.sync(laptop, phone);
    expect(await phone.texts()).toEqual({ [record.recordId]: 'older' });
    await expect(laptop.sync.conflicts.restore(laptop.did, conflict.cid)).rejects.toThrow('already');
  });

  it.each(['edit', 'delete'])(
    'keeps an edit that its %s replaces unseen, behind a silent socket',
    async (kind) => {
      const { laptop, phone, record } = await world.pair();
      phone.proxy.muteSockets();
      const unseen = await laptop.edit(record, 'unseen');
      await world.sync(laptop);
      await (kind === 'edit' ? phone.edit(record, 'newer') : phone.remove(record));
      await eventually(laptop.texts).toEqual(kind === 'edit' ? { [unseen.recordId]: 'newer' } : {});
      expect(await phone.lostTexts()).toEqual(['unseen']);
    },
  );

  it('keeps an edit whose delivery it never heard of', async () => {
    const { laptop, phone, record } = await apart();
    await phone.edit(record, 'newer', laterThan(await laptop.edit(record, 'older')));
    laptop.proxy.setFaults(({ message }) => (message?.recordId ? 'dropReply' : undefined));
    await eventually(() => laptop.proxy.requests).toContainEqual(
      expect.objectContaining({ fault: 'dropReply', status: 202 }),
    );
    await reunite(laptop, phone);
    expect(await laptop.lostTexts()).toEqual(['older']);
  });

  it('mends a delete that two links bring at once', async () => {
    const laptop = await world.device();
    const proxies = [await world.proxy(), await world.proxy()];
    const phone = await world.device({ like: laptop, servers: proxies.map(({ url }) => url) });
    const record = await laptop.write('first');
    await world.sync(laptop, phone);
    for (const proxy of proxies) proxy.setFaults(({ message }) => (message?.recordId ? 'drop' : undefined));
    await phone.edit(record, 'later');
    await laptop.remove(record, laterThan(record));
    await eventually(phone.texts).toEqual({});
    for (const proxy of proxies) proxy.setFaults();
    await world.sync(phone);
    expect(await phone.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('sees no conflict where each device built on the other’s edit', async () => {
    const { laptop, phone, record } = await world.pair();
    for (const [from, to] of [
      [laptop, phone],
      [phone, laptop],
    ]) {
      for (const text of ['one', 'two', 'three']) await from.edit(record, text);
      await world.sync(from, to);
    }
    await laptop.remove(record);
    await world.sync(laptop, phone);
    expect([await laptop.lostTexts(), await phone.lostTexts()]).toEqual([[], []]);
    // Each keeps only its own last edit before the other took over.
    expect([await laptop.replacedTexts(), await phone.replacedTexts()]).toEqual([['three'], ['three']]);
  });

  it.each(['edit', 'delete'])(
    'keeps an edit that had reached the server, when a locked wallet sends its %s over it',
    async (kind) => {
      const { laptop, phone, record } = await world.pair();
      phone.goOffline();
      const mine = await laptop.edit(record, 'mine');
      await world.sync(laptop);
      await (kind === 'edit' ? phone.edit(record, 'theirs') : phone.remove(record));
      await phone.vault.lock();
      laptop.restartWorker();
      phone.goOnline();
      await eventually(laptop.texts).toEqual(kind === 'edit' ? { [mine.recordId]: 'theirs' } : {});

      const [version, ...others] = await laptop.kept('replaced');
      expect([version, others]).toMatchObject([{ lostText: 'mine', lostTo: kind }, []]);
      await laptop.sync.conflicts.restore(laptop.did, version.cid);
      await world.sync(laptop);
      expect(Object.values(await laptop.textsOn(world.server.url))).toEqual(['mine']);
      expect(await laptop.replacedTexts()).toEqual(kind === 'edit' ? ['theirs'] : []);
    },
  );

  async function withNote() {
    const { laptop, phone } = await world.pair();
    const place = { protocol: NOTES.protocol, protocolPath: 'note' };
    await laptop.install();
    const note = await laptop.write('note', place);
    await world.sync(laptop, phone);
    const inside = { ...place, protocolPath: 'note/comment', parentContextId: note.contextId };
    return { laptop, phone, note, inside };
  }

  it('keeps an unsent comment whose note was pruned elsewhere', async () => {
    const { laptop, phone, note, inside } = await withNote();
    phone.goOffline();
    await phone.write('comment', inside);
    await laptop.remove(note, { prune: true });
    await reunite(laptop, phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
    expect(await phone.lostTexts()).toEqual(['comment']);
    expect(await phone.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('keeps every unsent comment of a note too large to prune in one step', async () => {
    const { laptop, phone, note, inside } = await withNote();
    phone.goOffline();
    const comments = Array.from({ length: ROWS_IN_A_STEP + 1 }, (_, at) => `comment ${at}`).sort();
    await Promise.all(comments.map((text) => phone.write(text, inside)));
    await laptop.remove(note, { prune: true });
    await reunite(laptop, phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
    expect(await phone.lostTexts()).toEqual(comments);
    expect(await phone.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('keeps an unsent comment when the prune first has to overrule a later edit of its note', async () => {
    const { laptop, phone, note, inside } = await withNote();
    phone.goOffline();
    await phone.write('comment', inside);
    await phone.edit(note, 'later edit', laterThan(await laptop.remove(note, { prune: true })));
    await reunite(laptop, phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
    expect(await phone.lostTexts()).toEqual(['comment', 'later edit']);
  });

  it('keeps a comment that had reached the server, and says why it cannot go back in its note', async () => {
    const { laptop, phone, note, inside } = await withNote();
    laptop.goOffline();
    await phone.write('comment', inside);
    await world.sync(phone);
    await laptop.remove(note, { prune: true });
    await reunite(laptop, phone);
    const [{ cid, lostText }] = await phone.kept('replaced');
    expect(lostText).toBe('comment');
    await expect(phone.sync.conflicts.restore(phone.did, cid)).rejects.toThrow(
      'you can download it. The record that it belongs to is missing or was deleted.',
    );
    expect(await phone.replacedTexts()).toEqual(['comment']);
  });

  it('brings an encrypted edit back encrypted', async () => {
    const { laptop, phone, record } = await apart();
    const { did, signer, encryption, replica } = laptop;
    const place = { dataFormat: 'text/plain' };
    const { ciphertext, encryptionInput } = await encryption.encrypt(
      did,
      place,
      new TextEncoder().encode('secret'),
    );
    const data = await bytesOf(ciphertext);
    const { recordId, descriptor } = record;
    const same = { recordId, dateCreated: descriptor.dateCreated, ...laterThan(record) };
    const { message } = await RecordsWrite.create({ ...place, ...same, data, encryptionInput, signer });
    await replica.process(did, { message, data });
    await phone.edit(record, 'plain', laterThan(message));
    await reunite(phone, laptop);

    const [conflict] = await laptop.kept('lost');
    expect(conflict.lostText).toBe('secret');
    await laptop.sync.conflicts.restore(did, conflict.cid);
    const [restored] = await replica.find(did, { recordId });
    expect((await laptop.texts())[recordId]).not.toBe('secret');
    const plaintext = await encryption.decrypt(did, restored.message, restored.data);
    expect(new TextDecoder().decode(await bytesOf(plaintext))).toBe('secret');
  });

  it('does not renew a delete by someone who may not delete', async () => {
    const [laptop, stranger] = [await world.device(), await world.device({ servers: [] })];
    const record = await laptop.write('first');
    const { message } = await RecordsDelete.create({
      recordId: record.recordId,
      signer: stranger.signer,
      ...laterThan(record),
    });
    await laptop.edit(record, 'mine', laterThan(message));
    await world.sync(laptop);
    // No honest server stores it, so it is put where a download would have left it.
    const [{ id }] = await laptop.db.syncLinks.toArray();
    await laptop.db.syncInbox.put({ link: id, cid: 'forged', state: 'due', order: 1, entry: { message } });
    await laptop.platform.ring('sync');
    await eventually(() => laptop.sync.status()).toMatchObject([
      { problems: [{ reason: expect.stringContaining('may not delete') }] },
    ]);
    expect(await laptop.texts()).toEqual({ [record.recordId]: 'mine' });
  });
}

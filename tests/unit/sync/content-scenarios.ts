import { createHash, randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { NOTES } from './device.ts';
import { eventually, methodOf } from './world.ts';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

export function contentScenarios(world) {
  it('syncs non-Latin tags and definitions, live and by catch-up', async () => {
    const laptop = await world.device();
    const [phone, tablet] = [await world.device({ like: laptop }), await world.device({ like: laptop })];
    await world.sync(phone, tablet);
    tablet.goOffline();
    const $tags = { title: { type: 'string', enum: ['日本語', 'Ελληνικά 🙂', 'café', 'del\u007f'] } };
    await laptop.install({ ...NOTES, structure: { note: { $tags } } });
    const note = (title) => ({ protocol: NOTES.protocol, protocolPath: 'note', tags: { title: title } });
    const record = await laptop.write('first', note('日本語'));
    await laptop.edit(record, 'edited', { tags: { title: 'Ελληνικά 🙂' } });
    await laptop.write('plain', { tags: { title: 'café' } });
    await laptop.write('control', { tags: { title: 'del\u007f' } });
    const texts = await laptop.texts();
    await eventually(phone.texts).toEqual(texts);
    tablet.goOnline();
    await world.sync(tablet, laptop);
    expect(await tablet.texts()).toEqual(texts);
    expect(await laptop.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('says so where a server cannot hand a large non-Latin record back', async () => {
    const { laptop, phone } = await world.pair();
    const record = await laptop.write('x'.repeat(30_001), { tags: { title: '日本語' } });
    await world.sync(laptop, laptop, phone);
    const { escapesReplyHeader = false } = await (await fetch(`${world.server.url}/info`)).json();
    expect(await laptop.stateOf(record)).toBe(escapesReplyHeader ? 'backedUp' : 'unreadable');
    expect(record.recordId in (await phone.texts())).toBe(escapesReplyHeader);
    for (const [device, direction] of [
      [laptop, 'send'],
      [phone, 'fetch'],
    ]) {
      const problem = { direction, reason: expect.stringContaining('cannot hand it back') };
      expect((await device.sync.status())[0].problems).toMatchObject(escapesReplyHeader ? [] : [problem]);
    }

    await laptop.edit(record, undefined, { tags: { title: 'Latin' } });
    await world.sync(laptop, phone);
    expect((await phone.texts())[record.recordId]).toHaveLength(30_001);
    for (const { sync } of [laptop, phone])
      expect(await sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('syncs a definition too large for a header, and a record with no data', async () => {
    const { laptop, phone } = await world.pair();
    const names = Array.from(
      { length: 300 },
      (_, index) => `type${'x'.repeat(index % 20)}${'y'.repeat(index / 20)}`,
    );
    const types = Object.fromEntries(
      names.map((name) => [name, { schema: `https://sync.example/schemas/of/${name}` }]),
    );
    await laptop.install({ ...NOTES, types, structure: { type: {} } });
    await laptop.write('typed', {
      protocol: NOTES.protocol,
      protocolPath: 'type',
      schema: types.type.schema,
    });
    await laptop.write('');
    await world.sync(laptop, phone);
    expect(Object.values(await phone.texts()).sort()).toEqual(['', 'first', 'typed']);
  });

  it('syncs a long data format, schema and tag', async () => {
    const { laptop, phone } = await world.pair();
    const { recordId } = await laptop.write('cells', {
      dataFormat: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
      schema: `https://sync.example/${'long/'.repeat(50)}sheet`,
      tags: { ['name'.repeat(10)]: 'value'.repeat(50) },
    });
    await world.sync(laptop, phone);
    expect(await phone.replica.find(phone.did, { recordId })).toHaveLength(1);
  });

  it('shows a refusal with its reason, blocks nothing else, and retries when asked', async () => {
    const laptop = await world.device();
    laptop.proxy.setFaults(({ message }) => (message?.descriptor.tags?.awkward ? 413 : undefined));
    const refused = await laptop.write('refused', { tags: { awkward: true } });
    const fine = await laptop.write('fine');
    await world.sync(laptop, laptop);
    expect([await laptop.stateOf(refused), await laptop.stateOf(fine)]).toEqual(['refused', 'backedUp']);
    expect(await laptop.sync.summary()).toEqual({ state: 'attention', waiting: 0 });
    expect((await laptop.sync.status())[0].problems[0].reason).toContain('takes no record of this size');
    expect(laptop.proxy.requests.filter(({ fault }) => fault)).toHaveLength(1);

    laptop.goOnline();
    await laptop.sync.servers.retry(laptop.did, laptop.proxy.url);
    expect(await laptop.stateOf(refused)).toBe('backedUp');
  });

  it('finishes a large record that was cut off in each direction, and does not send it again for a new tag', async () => {
    const { laptop, phone } = await world.pair();
    const data = new Uint8Array(randomBytes(3_000_000));
    const cuts = { RecordsWrite: [{ uploadBytes: 1e6 }], MessagesRead: [{ downloadBytes: 1e6 }] };
    for (const { proxy } of [laptop, phone]) proxy.setFaults((request) => cuts[methodOf(request)]?.shift());
    const record = await laptop.write(data, { dataFormat: 'video/mp4' });
    const read = async () => (await phone.replica.find(phone.did, { recordId: record.recordId }))[0];
    await eventually(read).toBeDefined();
    expect(cuts).toEqual({ RecordsWrite: [], MessagesRead: [] });

    laptop.proxy.setFaults(() => ({ uploadBytes: 0 }));
    phone.proxy.setFaults((request) => (methodOf(request) === 'MessagesRead' ? 'drop' : undefined));
    await laptop.edit(record, undefined, { tags: { seen: true } });
    await eventually(async () => (await read()).message.descriptor.tags).toEqual({ seen: true });
    expect(digest(await bytesOf((await read()).data))).toBe(digest(data));
  });
}

// The sync extensions on the wire, as another client would use them.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { callbackIdOf, UPLOAD_PIECE } from '../../../lib/protocols/dwn/extensions.ts';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { encodeRequest, processMessage } from '../../../lib/protocols/dwn/wire/json-rpc.ts';
import { packParts, unpackParts } from '../../../lib/protocols/dwn/wire/parts.ts';
import { createUser, openSocket, STORES, useServers } from './support.ts';

const world = useServers();

async function call({ url }, method, params, body) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'dwn-request': encodeRequest('1', { method, params }) },
    body,
  });
  const header = response.headers.get('dwn-response');
  const bytes = Buffer.from(await response.arrayBuffer());
  const { result, error } = JSON.parse(header ?? bytes);
  return { ...result?.reply, error: error?.message, data: header && bytes };
}

const partOf = ({ message, data, ...more }) => ({ head: { message, ...more }, data });
const push = async (server, { did }, entries) =>
  (await call(server, 'sync.push', { target: did }, packParts(entries.map(partOf)))).statuses.map(
    ({ code }) => code,
  );

it('reads back the parts that it packs, and no cut or random bytes as more than they are', () => {
  const part = fc.record(
    { head: fc.record({ text: fc.string({ unit: 'grapheme' }) }), data: fc.uint8Array() },
    { requiredKeys: ['head'] },
  );
  fc.assert(
    fc.property(fc.array(part, { minLength: 1 }), fc.uint8Array(), (parts, noise) => {
      const bytes = packParts(parts);
      expect(unpackParts(bytes, parts.length)).toEqual(parts);
      expect(unpackParts(bytes, parts.length - 1)).toBeUndefined();
      expect(unpackParts(bytes.subarray(0, -1), 100)).toBeUndefined();
      expect(unpackParts(noise, 100)?.length ?? 0).toBeLessThanOrEqual(noise.length / 9);
    }),
    { seed: 1 },
  );
});

it('announces its extensions, less those that the operator names', async () => {
  const store = await world.newStore('SQLite');
  const { url } = await world.serve(store, ['--without', 'Callbacks, resume']);
  expect((await (await fetch(`${url}/info`)).json()).extensions).toEqual({ batches: {}, ranges: {} });
  await expect(world.serve(store, ['--without', 'sockets'])).rejects.toThrow('not "sockets"');
});

describe.each(STORES)('on %s', (kind) => {
  let running;
  const started = async () => {
    running ??= await world.serve(await world.newStore(kind));
    return [running, await createUser(), await createUser()];
  };

  it('judges each message of a batch by itself', async () => {
    const [server, alice, bob] = await started();
    const first = await alice.write('first');
    const [edit, damaged] = [
      await alice.edit(first, 'edit'),
      { ...(await alice.write('a')), data: Buffer.from('b') },
    ];
    const blind = { ...(await alice.edit(first, 'blind')), seen: [cidOf(first.message)] };
    const intruding = { ...(await bob.edit(first, 'intruding')), seen: [] };
    expect(
      await push(server, alice, [first, await bob.write('no'), damaged, edit, first, blind, intruding]),
    ).toEqual([202, 401, 400, 202, 409, 412, 401]);
    expect(String((await alice.read(server, first)).data)).toBe('edit');
    expect(await push(server, alice, [{ ...blind, seen: [cidOf(edit.message)] }])).toEqual([202]);
    for (const body of [Buffer.from('text'), packParts([{ head: { message: 1 } }])])
      expect((await call(server, 'sync.push', { target: alice.did }, body)).error).toContain(
        'each with a message',
      );
  });

  it('takes pieces only for a write that it would accept, and data only if it matches', async () => {
    const [server, alice, bob] = await started();
    const { message, data } = await alice.write(randomBytes(UPLOAD_PIECE + 5));
    const upload = (offset, piece, signed = message) =>
      call(
        server,
        'sync.upload',
        { target: alice.did, offset },
        packParts([partOf({ message: signed, data: piece })]),
      );
    const [head, tail] = [data.subarray(0, UPLOAD_PIECE), data.subarray(UPLOAD_PIECE)];
    expect((await upload(0, head, (await bob.write(data)).message)).status.code).toBe(401);
    expect((await upload(1, tail)).error).toContain('multiple of');
    expect((await upload(UPLOAD_PIECE, tail)).received).toBe(0);
    expect((await upload(0, head)).received).toBe(UPLOAD_PIECE);
    expect(await push(server, alice, [{ message, uploaded: true }])).toEqual([503]);
    await upload(UPLOAD_PIECE, Buffer.from('wrong'));
    expect(await push(server, alice, [{ message, uploaded: true }])).toEqual([400]);

    expect((await upload()).received).toBe(0);
    await upload(0, head);
    await upload(UPLOAD_PIECE, tail);
    expect(await push(server, alice, [{ message, uploaded: true }])).toEqual([202]);
    expect((await alice.read(server, { message })).data.equals(data)).toBe(true);
  });

  it('hands messages and data only to the tenant, and only its own', async () => {
    const [server, alice, bob] = await started();
    const record = await alice.write(randomBytes(40_000));
    await push(server, alice, [record]);
    const cid = cidOf(record.message);
    async function ask(user, target) {
      const params = { target, ...(await user.make('MessagesQuery')), cid, offset: 0 };
      const pulled = await call(server, 'sync.pull', params, JSON.stringify({ cids: [cid] }));
      return [
        pulled.data ? unpackParts(pulled.data, 1)[0].head : pulled.status.code,
        (await call(server, 'sync.download', params)).status.code,
      ];
    }
    expect(await ask(alice, alice.did)).toEqual([{ message: record.message, withheld: true }, 200]);
    expect(await ask(bob, alice.did)).toEqual([401, 401]);
    expect(await ask(bob, bob.did)).toEqual([{}, 404]);
  });

  it('takes a write with its data over the socket, and resumes a subscription from a cursor', async () => {
    const [server, alice, bob] = await started();
    const records = [await alice.write('before'), await alice.write('in the gap'), await alice.write('live')];
    await push(server, alice, [records[0]]);
    const { cursor } = await alice.log(server);
    const writer = await openSocket(server);
    async function write({ message, data }) {
      const { result } = await writer.call(processMessage(alice.did, message), data);
      expect(result.reply.status.code).toBe(202);
    }
    await write(records[1]);

    const reader = await openSocket(server);
    const subscribe = async (user) => {
      const params = { target: alice.did, ...(await user.make('MessagesQuery')), cursor };
      return (await reader.call({ method: 'sync.subscribe', params, subscription: { id: 'log' } })).result
        .reply;
    };
    expect((await subscribe(bob)).status.code).toBe(401);
    expect((await subscribe(alice)).from).toBe(cursor.value);
    await write(records[2]);
    const logged = () => reader.notices.flatMap(({ log }) => log.map(([cid]) => cid));
    await expect
      .poll(logged, { timeout: 20_000 })
      .toEqual(records.slice(1).map(({ message }) => cidOf(message)));
    expect(reader.events.map(({ message }) => message.recordId)).toEqual([records[2].message.recordId]);
    expect(Buffer.from(reader.events[0].message.encodedData, 'base64url').toString()).toBe('live');
  });

  it('wakes only who knows the secret of a callback address, and passes on no content', async () => {
    const [server, alice] = await started();
    const sockets = [await openSocket(server), await openSocket(server)];
    const id = await callbackIdOf('secret');
    for (const [at, secret] of ['secret', id].entries()) {
      const params = { target: alice.did, ...(await alice.make('MessagesQuery')), secret };
      await sockets[at].call({ method: 'callbacks.subscribe', params, subscription: { id: 'calls' } });
    }
    const woken = once(sockets[0].socket, 'message');
    expect((await fetch(`${server.url}/callbacks/${id}`, { method: 'POST', body: 'a quote' })).status).toBe(
      202,
    );
    await woken;
    await sockets[1].call({ method: 'rpc.ping' });
    expect(sockets.map(({ notices }) => notices)).toEqual([[{ called: true }], []]);
  });
});

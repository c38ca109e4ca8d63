import { MessagesQuery, MessagesSubscribe } from '@tbd54566975/dwn-sdk-js';
import { expect, it, vi } from 'vitest';
import { TIMINGS } from '../../../lib/features/sync/timings.ts';
import { closeSubscription, openSocket } from '../../../lib/protocols/dwn/wire/socket.ts';
import { eventually, methodOf } from './world.ts';

/** Gives the first requests of one kind these fates. */
function failFirst(proxy, method, faults) {
  proxy.setFaults((request) => (methodOf(request) === method ? faults.shift() : undefined));
  return faults;
}

export function faultScenarios(world) {
  it('gets a write through drops, stalls, 429 and 500, by itself', async () => {
    const laptop = await world.device({ timings: { request: 500 } });
    const faults = failFirst(laptop.proxy, 'RecordsWrite', ['drop', 429, 500, 'stall', 'dropReply']);
    const record = await laptop.write('stubborn');
    await eventually(() => laptop.stateOf(record)).toBe('backedUp');
    expect(faults).toEqual([]);
    expect(await laptop.cidsOn(world.server.url)).toHaveLength(1);
  });

  it('does not lose what it listed and failed to fetch, even when the worker stops', async () => {
    const { laptop, phone } = await world.pair();
    phone.proxy.setFaults((request) => (/Read|RecordsQuery/.test(methodOf(request)) ? 500 : undefined));
    const record = await laptop.write('hard to get');
    await eventually(() => phone.sync.status()).toMatchObject([{ toFetch: 1, connection: 'offline' }]);
    phone.restartWorker();
    phone.goOnline();
    await eventually(phone.texts).toHaveProperty(record.recordId, 'hard to get');
  });

  it('notices a silent socket and catches up', async () => {
    const laptop = await world.device();
    const phone = await world.device({ like: laptop, timings: { heartbeat: 100, request: 1000 } });
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'live', isFirstSync: false }]);
    phone.proxy.muteSockets();
    const record = await laptop.write('unannounced');
    await eventually(phone.texts).toHaveProperty(record.recordId);
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'live' }]);
    expect(phone.proxy.requests.filter(({ isSocket }) => isSocket).length).toBeGreaterThan(1);
  });

  it('gets an answer to a heartbeat, and to the end of a subscription', async () => {
    const { did, signer } = await world.device({ servers: [] });
    const { message } = await MessagesSubscribe.create({ signer });
    const onClosed = vi.fn();
    const socket = openSocket(world.server.url, TIMINGS, onClosed);
    const subscription = { id: 'mine' };
    socket.listen(subscription.id, { onEvent() {}, onEnd() {} });
    await socket.call({
      method: 'rpc.subscribe.dwn.processMessage',
      params: { target: did, message },
      subscription,
    });
    expect(await socket.call(closeSubscription('heartbeat'))).toHaveProperty('error');
    expect(await socket.call(closeSubscription(subscription.id))).toHaveProperty('result.reply.status', 200);
    expect(onClosed).not.toHaveBeenCalled();
    socket.unlisten(subscription.id);
  });

  it('polls when sockets do not get through', async () => {
    const laptop = await world.device();
    const phone = await world.device({ like: laptop, timings: { poll: 100 } });
    phone.proxy.setFaults(({ isSocket }) => (isSocket ? 'drop' : undefined));
    phone.proxy.cut();
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'polling' }]);
    const record = await laptop.write('polled', { tags: { title: '日本語' } });
    await eventually(phone.texts).toEqual({ [record.recordId]: 'polled' });
    await laptop.remove(record);
    await eventually(phone.texts).toEqual({});
  });

  it('resumes at the alarm, however long the backoff', async () => {
    const laptop = await world.device({ timings: { firstRetry: 1e7, longestRetry: 1e7 } });
    await world.sync(laptop);
    laptop.goOffline();
    const record = await laptop.write('overnight');
    await eventually(() => laptop.sync.summary()).toEqual({ state: 'offline', waiting: 1 });
    laptop.goOnline();
    await laptop.platform.ring('sync');
    await eventually(() => laptop.stateOf(record)).toBe('backedUp');
  });

  it('is not held up by a server that never answers', async () => {
    const silent = await world.proxy();
    silent.setFaults(() => 'stall');
    const options = { servers: [silent.url, world.server.url], timings: { request: 1e7, connect: 1e7 } };
    const laptop = await world.device(options);
    const phone = await world.device({ ...options, like: laptop });
    const record = await laptop.edit(await laptop.write('first'), 'edited');
    await eventually(phone.texts).toEqual({ [record.recordId]: 'edited' });
    expect(await laptop.stateOf(record)).toBe('waiting');
  });

  it('ends its requests and sockets when the features stop, and opens no more', async () => {
    const silent = await world.proxy();
    silent.setFaults(() => 'stall');
    const device = await world.device({ servers: [], timings: { request: 1e7, connect: 1e7 } });
    const { message } = await MessagesQuery.create({ signer: device.signer });
    const ask = () =>
      Promise.allSettled([
        device.dwnClient.send(silent.url, device.did, { message }),
        device.dwnClient.sendOverSocket(silent.url, device.did, message),
      ]);
    const underWay = ask();
    await eventually(() => silent.requests.length).toBe(2);
    device.stopTasks();
    const ended = { reason: { code: 'unavailable' } };
    expect(await underWay).toMatchObject([ended, ended]);
    expect(await ask()).toMatchObject([ended, ended]);
    expect(silent.requests).toHaveLength(2);
  });

  it('logs an unexpected error of a push, explains it, and goes on', async () => {
    const laptop = await world.device({ timings: { firstRetry: 1e7, longestRetry: 1e7 } });
    await world.sync(laptop);
    const read = vi.spyOn(laptop.replica, 'readMany').mockRejectedValue(new TypeError('raw words'));
    // Only a large one has to be read back.
    const record = await laptop.write('delayed'.repeat(5000));
    await eventually(() => laptop.sync.status()).toMatchObject([
      { error: expect.stringContaining('unexpected error (TypeError)') },
    ]);
    expect(await laptop.loggedProblems()).toMatchObject([{ task: 'push to a backup server' }]);
    read.mockRestore();
    await world.sync(laptop);
    expect(await laptop.stateOf(record)).toBe('backedUp');
    await laptop.problems.clear();
  });

  it('refills a replica that was wiped, at the periodic comparison', async () => {
    const laptop = await world.device({ timings: { comparison: 0 } });
    const record = await laptop.edit(await laptop.write('first'), 'edited');
    await world.sync(laptop);
    await Promise.all([laptop.db.dwnMessages.clear(), laptop.db.dwnEvents.clear()]);
    laptop.restartWorker();
    await laptop.platform.ring('sync');
    await eventually(laptop.texts).toEqual({ [record.recordId]: 'edited' });
  });
}

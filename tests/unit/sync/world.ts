import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { startDevice } from './device.ts';

export const eventually = (read) => expect.poll(read, { timeout: 45_000, interval: 20 });

export const methodOf = ({ message }) => message && message.descriptor.interface + message.descriptor.method;

/**
 * A relay and one server for a suite, and devices that last for one test. `startServer({ relayUrls, settings })`
 * resolves `{ url, stop }`, and each call gives a server with storage of its own.
 */
export function useWorld(startServer) {
  let relay;
  const forSuite = [];
  const forTest = [];
  const stopAll = async (list) => {
    for (const item of list.splice(0).reverse()) await item.stop();
  };
  const keep = (list, item) => {
    list.push(item);
    return item;
  };

  const world = {
    /** It lasts until the suite ends. */
    startServer: async (options) => keep(forSuite, await startServer({ relayUrls: [relay.url], ...options })),
    proxy: async (server = world.server) => keep(forTest, await startFaultProxy(server.url)),

    /** A device behind a proxy of its own. With `like`, it shares that device's identity. */
    async device({ like, server, ...options } = {}) {
      const proxy = await world.proxy(server);
      const settings = { relayUrl: relay.url, servers: [proxy.url], phrase: like?.phrase, ...options };
      return Object.assign(keep(forTest, await startDevice(settings)), {
        proxy,
        goOffline() {
          proxy.setFaults(() => 'drop');
          proxy.cut();
        },
        goOnline: () => proxy.setFaults(),
      });
    },

    /** Two devices of one identity that both hold one record. */
    async pair() {
      const laptop = await world.device();
      const phone = await world.device({ like: laptop });
      const record = await laptop.write('first');
      await world.sync(laptop, phone);
      return { laptop, phone, record };
    },

    async sync(...devices) {
      for (const device of devices) await device.sync.syncNow();
    },
  };

  beforeAll(async () => {
    relay = keep(forSuite, await startDidRelay());
    Object.assign(world, { relay, server: await world.startServer() });
  });
  afterEach(async () => {
    const logged = await Promise.all(forTest.map((item) => item.loggedProblems?.() ?? []));
    await stopAll(forTest);
    expect(logged.flat()).toEqual([]);
  });
  afterAll(() => stopAll(forSuite));
  return world;
}

export const laterThan = ({ descriptor }) => ({
  messageTimestamp: new Date(Date.parse(descriptor.messageTimestamp) + 1).toISOString().replace('Z', '000Z'),
});

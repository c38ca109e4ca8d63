// One life's devices, weather and story, and the ways to wait that all its steps share.
import assert from 'node:assert/strict';
import { DAY, MINUTE, SECOND } from '../../../lib/base/time.ts';
import { randomFrom } from '../random.ts';
import { tick } from './clock.ts';
import { createDevice, Interrupted, isShown } from './device.ts';
import { isSocketReplyDue, startNetwork } from './network.ts';

/** On the simulated clock. */
const PATIENCE = 10 * MINUTE;
const USER_PATIENCE = 30 * SECOND;
const SMALL_SKEWS = [0, 0, -200, 200];
const LARGE_SKEWS = [...SMALL_SKEWS, -5 * MINUTE, 5 * MINUTE, -DAY, DAY];

export function createLife(world, seed, { hasWrongClocks }) {
  const random = randomFrom(seed);
  const weather = { isFaulty: false, down: new Set() };
  const proxies = () => life.everyDevice.flatMap(({ network }) => network.proxies);
  const isServerBusy = () => proxies().some((proxy) => proxy.isServerBusy());
  let serial = 0;

  async function pass(milliseconds) {
    for (const end = Date.now() + milliseconds; Date.now() < end; ) await life.tick();
  }

  const life = {
    ...{ random, world, weather, pass, isServerBusy },
    /** Those in use, and all that there have been. */
    devices: [],
    everyDevice: [],
    /** By DID: the name that each identity was made with, and every try to remove it. */
    made: new Map(),
    removals: new Map(),
    story: [],
    figures: {},
    /** Whether a step that may quit in the middle should. */
    quitsMidway: () => random() < 0.2,

    nameOf: (did) => life.made.get(did) ?? did,
    fresh: (prefix) => `${prefix} ${++serial}`,
    tell: (text) => void life.story.push(`${life.story.pop()}; ${text}`),
    requests: () => proxies().flatMap((proxy) => proxy.requests),
    tick: () => tick(() => isServerBusy() || isSocketReplyDue()),

    count(name, more = 1) {
      life.figures[name] = (life.figures[name] ?? 0) + more;
    },

    takeDown(url) {
      weather.down.add(url);
      const index = world.servers.findIndex((server) => server.url === url);
      for (const { network } of life.devices) network.proxies[index].cut();
    },

    async addDevice() {
      const index = life.everyDevice.length;
      const network = await startNetwork(world, weather, randomFrom(seed * 16 + index + 1));
      const skew = random.pick(hasWrongClocks ? LARGE_SKEWS : SMALL_SKEWS);
      const device = createDevice({ name: `device ${index}`, network, skew });
      if (skew) life.tell(`the clock of ${device.name} is off by ${skew} ms`);
      life.devices.push(device);
      life.everyDevice.push(device);
      await device.open();
      return device;
    },

    /** Makes the device quit within its next few requests, replies and stored changes. */
    quitSoon(device) {
      let left = Math.floor(random() ** 2 * 12);
      device.quitWhen(() => left-- === 0);
    },

    /** Keeps the clock going while `work` waits, as for a stalled request. */
    async during(work) {
      let isOver = false;
      const working = work().finally(() => (isOver = true));
      const deadline = Date.now() + 3 * PATIENCE;
      const ticking = (async () => {
        while (!isOver) {
          assert.ok(Date.now() < deadline, 'A step never ended.');
          await life.tick();
        }
      })();
      return Promise.race([working, ticking.then(() => working)]);
    },

    /** Resolves once `check` no longer throws. It tries less and less often. */
    async until(check) {
      const start = Date.now();
      for (;;) {
        try {
          return await check();
        } catch (error) {
          const isExpected = isShown(error) || error instanceof assert.AssertionError;
          if (!isExpected || Date.now() - start > PATIENCE) throw error;
        }
        await pass(Math.max(200, (Date.now() - start) / 3));
      }
    },

    /** Looks at a screen until it shows something, or the user tires. Resolves whether it did. */
    async watch(isShowing) {
      const end = Date.now() + USER_PATIENCE;
      for (; Date.now() < end; await pass(500)) if (await isShowing()) return true;
      return false;
    },

    /** A user tries a second time. */
    retry: (work) => work().catch((error) => (isShown(error) ? work() : Promise.reject(error))),

    /** For a setup, which the user takes up again if the browser quits in the middle. */
    async persist(device, work) {
      if (life.quitsMidway()) life.quitSoon(device);
      await work().catch((error) => (error instanceof Interrupted ? undefined : Promise.reject(error)));
      device.quitWhen();
      await work();
    },
  };
  return life;
}

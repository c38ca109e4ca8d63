// One process of the soak: the wallet's services in Node, and two servers of its own. run.js starts it.
import assert from 'node:assert/strict';
import '../support/loopback-only.ts';
import { MessagesRead, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { startDidRelay } from '../../sandbox/did-relay.ts';
import { startFaultProxy } from '../../sandbox/fault-proxy.ts';
import { startDevice } from '../unit/sync/device.ts';
import { startRestartableServer } from './servers.ts';
import { simulate, skewsOf } from './simulation.ts';

const TIMINGS = {
  request: 6000,
  connect: 4000,
  heartbeat: 2000,
  poll: 3000,
  firstRetry: 500,
  longestRetry: 3000,
};
const PAUSE = 1500;

const options = JSON.parse(process.argv[2]);

function asWallet(device) {
  const acknowledged = ({ recordId, descriptor }) => ({ id: recordId, time: descriptor.messageTimestamp });
  // A pulled change can come between reading a record and changing it.
  const unlessRefused = (error) => {
    if (!error.status) throw error;
  };
  return {
    write: (text) => device.write(text).then(acknowledged),
    edit: (recordId, text) => device.edit({ recordId }, text).then(acknowledged, unlessRefused),
    remove: (recordId) => device.remove({ recordId }).catch(unlessRefused),
    texts: device.texts,
    lostTexts: device.lostTexts,
    replacedTexts: device.replacedTexts,
    stopWorker: device.restartWorker,
    syncNow: () => device.sync.syncNow(),
    async expectIdle() {
      for (const status of await device.sync.status()) {
        const left = status.toSend + status.toFetch + status.problemCount;
        assert.ok(
          status.connection === 'live' && left === 0,
          `A link is not idle: ${JSON.stringify(status)}`,
        );
      }
    },
  };
}

const relay = await startDidRelay();
const servers = await Promise.all([0, 1].map(() => startRestartableServer(relay.url)));

async function shutDown() {
  await Promise.all([relay, ...servers].map((item) => item.stop()));
  process.exit();
}
process.once('disconnect', shutDown);

/** A server that is killed during a change can lose the record's first write, and no message mends that. */
async function lostFirstWrites({ did, signer, replica, dwnClient }) {
  const lost = [];
  for (const messageCid of await replica.cids(did)) {
    const stored = (await replica.read(did, messageCid)).message;
    if (!(await RecordsWrite.isInitialWrite(stored))) continue;
    const { message } = await MessagesRead.create({ signer, messageCid });
    for (const [index, { url }] of servers.entries()) {
      const { status } = await dwnClient.send(url, did, { message });
      if (status.code === 404)
        lost.push(`Server ${index} lacks the first write of ${stored.recordId.slice(-6)}.`);
    }
  }
  return lost;
}

async function runSeed(seed) {
  const [devices, proxies] = [[], []];
  const { steps, 'restart-every': restartEvery } = options;
  // The servers are shared, so a restart also hits the seeds that run beside this one.
  const countRestarts = async () => (await servers[0].restarts()) + (await servers[1].restarts());
  const restartsBefore = await countRestarts();
  const wasRestarted = async () => (await countRestarts()) > restartsBefore;
  try {
    for (const skew of skewsOf(seed)) {
      const own = await Promise.all(servers.map(({ url }) => startFaultProxy(url)));
      proxies.push(...own);
      const settings = { relayUrl: relay.url, phrase: devices[0]?.phrase, timings: TIMINGS, skew };
      devices.push(await startDevice({ ...settings, servers: own.map(({ url }) => url) }));
    }
    const figures = await simulate({
      ...{ seed, steps, proxies, wasRestarted, pause: PAUSE, wallets: devices.map(asWallet) },
      onStep(step) {
        const turn = seed / restartEvery;
        if (Number.isInteger(turn) && step === turn % steps) servers[turn % 2].restart();
      },
      serverTexts: () => Promise.all(servers.map(({ url }) => devices[0].textsOn(url))),
    });
    for (const device of devices) assert.deepEqual(await device.loggedProblems(), []);
    return { ...figures, seedsWithRestart: Number(await wasRestarted()) };
  } catch (cause) {
    const lost = await lostFirstWrites(devices[0]).catch((error) => [
      `The servers could not be asked: ${error}`,
    ]);
    throw new Error([cause.message, ...lost].join('\n'), { cause });
  } finally {
    for (const item of [...devices, ...proxies]) await item.stop();
  }
}

let next = options.from;

async function work() {
  while (next <= options.to) {
    const seed = next++;
    const result = await runSeed(seed).then(
      (figures) => ({ figures }),
      (error) => ({ failure: `Seed ${seed} failed: ${error.message}` }),
    );
    await new Promise((resolve) => process.send({ seed, ...result }, resolve));
  }
}

await Promise.all(Array.from({ length: options.parallel }, work));
await shutDown();

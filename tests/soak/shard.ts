// One process of the soak. It has servers and providers of its own, and runs its seeds one after another.
import '../support/loopback-only.ts';
import { currentWorker } from './life/clock.ts';
import { live } from './life/life.ts';
import { startWorld } from './life/world.ts';

const options = JSON.parse(process.argv[2]);
const world = await startWorld(options.server);

async function shutDown() {
  await world.stop();
  process.exit();
}
process.once('disconnect', shutDown);

const escaped = [];
// What a worker does after its browser has quit would not have run at all.
process.on('uncaughtException', (error) => currentWorker()?.hasQuit || escaped.push(error?.stack ?? error));

for (let seed = options.from; seed <= options.to; seed++) {
  const before = process.cpuUsage();
  const result = await live(world, seed, options).then(
    (figures) => (escaped.length > 0 ? { failure: `Seed ${seed} threw: ${escaped}` } : { figures }),
    (error) => ({ failure: `Seed ${seed} failed: ${error.message}` }),
  );
  escaped.length = 0;
  const { user, system } = process.cpuUsage(before);
  result.figures = { ...result.figures, walletCpuMilliseconds: Math.round((user + system) / 1000) };
  await new Promise((resolve) => process.send({ seed, ...result }, resolve));
}
await shutDown();

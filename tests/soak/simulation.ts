// The part of the simulation that runs in browsers: three wallets write, edit and delete under faults. A seed
// fixes their actions and the sequence of faults, but not how they interleave, so a failure tells its story.
import assert from 'node:assert/strict';
import { sleep } from '../../lib/base/time.ts';
import { checkOutcome } from './outcome.ts';
import { faultFrom, randomFrom } from './random.ts';

const PATIENCE = 90_000;

/** Resolves with `check`, once it no longer throws. */
async function until(check, interval) {
  const deadline = performance.now() + PATIENCE;
  for (;;) {
    await sleep(interval);
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

/**
 * A wallet has `write(text)` and `edit(id, text)`, which resolve `{ id, time }` once acknowledged, `remove(id)`,
 * `texts()`, `lostTexts()`, `replacedTexts()`, `stopWorker()`, `syncNow()` and `expectIdle()`. `proxies` stand
 * between them and the servers. `onStep(step)` may restart a server, and `wasRestarted()` resolves whether any
 * was, once it is back. `serverTexts()` asks each server itself.
 */
export async function simulate({ seed, steps, pause, wallets, proxies, onStep, wasRestarted, serverTexts }) {
  const random = randomFrom(seed);
  const [story, writes, deletes, down] = [[], [], [], new Set()];

  async function change(index, kind, text) {
    const wallet = wallets[index];
    const choice = random();
    const texts = await wallet.texts();
    // Few records, so that wallets collide on them.
    const ids = [...new Set(writes.map(({ id }) => id))].filter((id) => id in texts);
    const id = ids[Math.floor(choice ** 2 * ids.length)];
    if (kind === 'write' || !id) {
      writes.push({ ...(await wallet.write(text)), text, wallet: index });
      return `writes ${writes.at(-1).id.slice(-6)}`;
    }
    const acknowledged = await (kind === 'edit' ? wallet.edit(id, text) : wallet.remove(id));
    if (acknowledged && kind === 'edit')
      writes.push({ ...acknowledged, text, wallet: index, base: texts[id] });
    if (acknowledged && kind === 'delete') deletes.push({ id, base: texts[id] });
    return `${acknowledged ? '' : 'in vain '}${kind}s ${id.slice(-6)}, which says ${texts[id]}`;
  }

  async function mishap(index) {
    const [kind, proxy] = [random.pick(['worker', 'cut', 'mute', 'outage', 'outage']), random.pick(proxies)];
    if (kind === 'worker') await wallets[index].stopWorker();
    else if (kind === 'mute') proxy.muteSockets();
    else proxy.cut();
    if (kind === 'outage' && !down.delete(proxy)) down.add(proxy);
    return `${kind}, wallet ${index} or proxy ${proxies.indexOf(proxy)}`;
  }

  writes.push({ ...(await wallets[0].write('shared')), text: 'shared', wallet: 0 });
  for (const wallet of wallets)
    await until(async () => assert.ok(writes[0].id in (await wallet.texts())), 200);

  for (const [index, proxy] of proxies.entries()) {
    const fate = randomFrom(seed * 16 + index + 1);
    proxy.setFaults(() => (down.has(proxy) ? 'drop' : faultFrom(fate)));
  }
  for (let step = 0; step < steps; step++) {
    const index = random.pick([0, 1, 2]);
    const kind = random.pick(['write', 'edit', 'edit', 'edit', 'edit', 'delete']);
    story.push(`${step}: wallet ${index} ${await change(index, kind, `step ${step}`)}`);
    await onStep(step);
    if (random() < 0.5) story.push(await mishap(random.pick([0, 1, 2])));
    await sleep(random() * pause);
  }
  for (const proxy of proxies) {
    proxy.setFaults();
    proxy.cut();
  }

  const requests = () => proxies.flatMap((proxy) => proxy.requests);
  try {
    return await until(async () => {
      // The wallets get no help, except with what a server that was killed in the middle of a write left out
      // of its log. That waits for their periodic comparison, which is brought forward.
      if (await wasRestarted()) for (const wallet of wallets) await wallet.syncNow();
      for (const wallet of wallets) await wallet.expectIdle();
      return checkOutcome({ wallets, serverTexts, writes, deletes, requests: requests() });
    }, 500);
  } catch (cause) {
    const withoutServers = { wallets, serverTexts: () => [], writes, deletes, requests: requests() };
    const verdict = await checkOutcome(withoutServers).then(
      () => 'The wallets agree, and have lost nothing.',
      (error) => `The wallets are wrong: ${error.message}`,
    );
    throw new Error(`${cause.message}\n${verdict}\n${story.join('\n')}`, { cause });
  }
}

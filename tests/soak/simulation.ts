// Three wallets and two servers, under faults. A seed fixes the users' actions and the sequence of faults.
// How they interleave is up to the machine, so a failure's report carries the whole story.
import assert from 'node:assert/strict';
import { sleep } from '../../lib/base/time.ts';
import { checkOutcome } from './outcome.ts';

const FAULTS = ['drop', 'dropReply', 'stall', 'stallReply', 429, 500];
const FAULT_RATE = 0.15;
const PATIENCE = 90_000;

/** Numbers from 0 to 1, by a linear congruential generator. */
function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) ^ (seed >>> 3);
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  next();
  return Object.assign(next, { pick: (list) => list[Math.floor(next() * list.length)] });
}

/** How far each wallet's clock is off, in milliseconds. */
export function skewsOf(seed) {
  const random = randomFrom(-seed);
  return [0, 1, 2].map(() => random.pick([0, 0, -200, 200, -300_000, 300_000, -86_400_000, 86_400_000]));
}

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
    proxy.setFaults(() => (down.has(proxy) ? 'drop' : fate() < FAULT_RATE ? fate.pick(FAULTS) : undefined));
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

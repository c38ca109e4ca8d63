// Keeps open exchanges moving, whether or not a wallet page is open.
import { explain } from '../../base/errors.ts';
import { backoffDelay, SECOND, sleep } from '../../base/time.ts';
import { hasStatus } from '../../protocols/tbdex/http.ts';
import { timeOf } from '../../protocols/tbdex/model.ts';
import { type Callbacks, createCallbacks } from './callbacks.ts';
import type { PaymentDependencies } from './dependencies.ts';
import type { Exchange } from './exchange.ts';
import { readFromProvider } from './inbox.ts';
import { sendOutgoing } from './outbox.ts';
import { needsFollowing } from './stage.ts';
import type { ExchangeStore } from './store.ts';

const FIRST_PAUSE = 300;
const LONGEST_PAUSE = 5 * SECOND;
/** About two minutes. After that the worker may sleep, and an alarm asks once a minute. */
const MOST_QUIET_ROUNDS = 35;
const EARLY = 20 * SECOND;

export interface Follower {
  /** Asks the provider now, and then often for a while. */
  follow(id: string): void;
  callbackServerOf: Callbacks['serverOf'];
  /** Asks about every open exchange. Only those with news are asked again soon, unless `eagerly`. */
  resume(options: { eagerly: boolean }): Promise<void>;
}

export function createFollower(
  dependencies: PaymentDependencies,
  store: ExchangeStore,
  stopped: AbortSignal,
): Follower {
  const { db, vault, platform, tasks } = dependencies;
  const nudges = new Map<string, AbortController>();
  const callbacks = createCallbacks(dependencies, follow);

  async function tryToRead(exchange: Exchange): Promise<boolean> {
    try {
      await readFromProvider(dependencies, exchange);
      exchange.problem = undefined;
      return true;
    } catch (error) {
      tasks.report('read an exchange', error);
      const isEarly = Boolean(exchange.outgoing) || Date.now() - timeOf(exchange.thread[0]) < EARLY;
      if (!(isEarly && hasStatus(error, 401, 404))) exchange.problem = explain(error);
      return false;
    }
  }

  async function advance(id: string): Promise<{ isOpen: boolean; hasNews: boolean }> {
    const exchange = await store.get(id);
    const [length, outgoing] = [exchange.thread.length, exchange.outgoing];
    const isOrder = outgoing?.message.metadata.kind === 'order';
    const isFirstTry = !isOrder && outgoing?.attempts === 0;
    const replyTo = await callbacks.open(exchange);
    const isCurrent = !isFirstTry && (await tryToRead(exchange));
    if (isCurrent || !isOrder) await sendOutgoing(dependencies, store, exchange, replyTo);
    await store.save(exchange);
    if (!needsFollowing(exchange)) callbacks.close(id);
    return {
      isOpen: needsFollowing(exchange),
      hasNews: exchange.thread.length > length || exchange.outgoing !== outgoing,
    };
  }

  async function run(id: string, quietAtStart: number): Promise<void> {
    let quietRounds = quietAtStart;
    try {
      while (!stopped.aborted) {
        const nudge = new AbortController();
        nudges.set(id, nudge);
        const { isOpen, hasNews } = await store.lock(id, () => advance(id));
        quietRounds = hasNews ? 0 : quietRounds + 1;
        if (!nudge.signal.aborted && (!isOpen || quietRounds > MOST_QUIET_ROUNDS)) return;
        const pause = backoffDelay(quietRounds, FIRST_PAUSE, LONGEST_PAUSE);
        await sleep(pause, AbortSignal.any([nudge.signal, stopped]));
        if (nudge.signal.aborted) quietRounds = 0;
      }
    } finally {
      nudges.delete(id);
    }
  }

  function follow(id: string, quietRounds = 0): void {
    const running = nudges.get(id);
    // If the wallet locks or its storage fails, the next unlock or alarm takes up from the disk.
    if (!running) void tasks.run('follow a payment', () => platform.stayAwake(run(id, quietRounds)));
    else if (quietRounds === 0) running.abort();
  }

  return {
    follow,
    callbackServerOf: callbacks.serverOf,
    async resume({ eagerly }) {
      const ids = await db.exchanges.where('followed').equals(1).primaryKeys();
      if (ids.length === 0 || !(await vault.isUnlocked())) return;
      for (const id of ids) follow(id, eagerly ? 0 : MOST_QUIET_ROUNDS);
    },
  };
}

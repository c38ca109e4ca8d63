// When waiting messages are tried, and when the wallet gives one up. Each DID's messages go one at a time.
import { createEmitter } from '../../../base/emitter.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { DAYS_A_MESSAGE_WAITS } from '../../../base/retention.ts';
import { backoffDelay, DAY, MINUTE, SECOND } from '../../../base/time.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Keyring } from '../../vault/types.ts';
import type { DeliveryRow } from '../tables.ts';
import type { Answer } from './answers.ts';
import { type AttemptDependencies, createAttempts } from './attempt.ts';
import { inSendingOrder } from './rows.ts';
import type { DeliveryStore } from './store.ts';

/** Longer than the other person's wallet takes to notice that its server is back, and to fill it. */
const PATIENCE_WITH_A_LACK = 2 * MINUTE;
const LONGEST_RETRY = 30 * SECOND;
const BEHIND_ANOTHER = 'It waits for an earlier version, or for the record that it belongs to.';

export type SenderDependencies = AttemptDependencies & {
  platform: Pick<Platform, 'every' | 'stayAwake'>;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
};

type Line = Pick<DeliveryRow, 'did' | 'target'>;
type Settled = Pick<DeliveryRow, 'state' | 'reason' | 'lackingSince'>;
const nameOf = ({ did, target }: Line): string => `${did} ${target}`;

export function createSender(services: SenderDependencies, store: DeliveryStore) {
  const { platform, tasks, vault, connections } = services;
  const oneAtATime = createKeyedLock();
  const tried = createEmitter<{ row: DeliveryRow; answer?: Answer }>();
  const nextPasses = new Map<string, Promise<void>>();
  const retries = new Map<string, { count: number; cancel(): void }>();
  const pauses = new Map<string, { until: number; answer: Answer }>();

  async function mayBeCured(row: DeliveryRow, { outcome }: Answer): Promise<boolean> {
    if (Date.now() - (row.lackingSince ?? Date.now()) >= PATIENCE_WITH_A_LACK) return false;
    // A server that answers the first try has not been away, so its owner's wallet is not behind.
    if (outcome === 'lacksRules') return row.reason !== undefined || row.target === row.did;
    const parents = await store.ofRecord(row.did, row.ancestors.at(-1) ?? '');
    return !parents.some(({ target, state }) => target === row.target && state === 'refused');
  }

  async function decide(row: DeliveryRow, answer: Answer): Promise<Settled> {
    const { outcome, reason } = answer;
    if (outcome === 'delivered') return { state: 'delivered' };
    if (outcome === 'refused') return { state: 'refused', reason };
    if (outcome !== 'away') {
      const state = (await mayBeCured(row, answer)) ? 'waiting' : 'refused';
      return { state, reason, lackingSince: row.lackingSince ?? Date.now() };
    }
    if (Date.now() - row.sentAt / 1000 < DAYS_A_MESSAGE_WAITS * DAY) return { state: 'waiting', reason };
    return { state: 'refused', reason: `The wallet gave up after ${DAYS_A_MESSAGE_WAITS} days. ${reason}` };
  }

  async function settle(row: DeliveryRow, { state, reason, lackingSince }: Settled): Promise<void> {
    if (state === row.state && reason === row.reason && lackingSince === row.lackingSince) return;
    await store.change(row, (held) => {
      // The user may have stopped it meanwhile. If it arrived all the same, that is the truth.
      if (!held || (held.state !== 'waiting' && state !== 'delivered')) return undefined;
      return { ...held, state, reason, lackingSince, isKept: state !== 'delivered' };
    });
  }

  async function pass(line: Line): Promise<void> {
    const attempt = createAttempts(services, store, pauses);
    const stillWaiting = new Set<string>();
    const rows = (await store.waiting()).filter((row) => nameOf(row) === nameOf(line));
    for (const row of inSendingOrder(rows)) {
      if (tasks.signal.aborted || !(await vault.isUnlocked())) return;
      const isBehind = [...row.ancestors, row.recordId].some((id) => stillWaiting.has(id));
      const answer = isBehind ? undefined : await attempt(row);
      const settled: Settled = answer
        ? await decide(row, answer)
        : { state: 'waiting', reason: BEHIND_ANOTHER };
      await settle(row, settled);
      if (settled.state === 'waiting') stillWaiting.add(row.recordId);
      tried.emit({ row, answer });
    }
    const name = nameOf(line);
    const { count = 0, cancel } = retries.get(name) ?? {};
    cancel?.();
    retries.delete(name);
    if (stillWaiting.size === 0) return;
    const delay = backoffDelay(count + 1, SECOND, LONGEST_RETRY);
    retries.set(name, { count: count + 1, cancel: tasks.after('deliver again', delay, () => deliver(line)) });
  }

  /** Resolves after a pass that began after this call. It never rejects: the alarm tries again. */
  function deliver(line: Line): Promise<void> {
    const name = nameOf(line);
    const next =
      nextPasses.get(name) ??
      oneAtATime(name, () => {
        nextPasses.delete(name);
        return platform.stayAwake(tasks.run('deliver messages', () => pass(line)));
      });
    nextPasses.set(name, next);
    return next;
  }

  const deliverAll = (): Promise<void> =>
    tasks.run('resume deliveries', async () => {
      if (await vault.isUnlocked()) await Promise.all((await store.waiting()).map(deliver));
    });

  platform.every('deliveries', 1, deliverAll);
  vault.onLockChange(({ unlocked }) => unlocked && void deliverAll());
  // What a site may no longer send is refused now, so that connecting it again later sends nothing by surprise.
  connections.onChange(() => void deliverAll());
  void deliverAll();

  return { deliver, onTried: tried.subscribe };
}

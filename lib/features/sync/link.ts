import { hasCode, WalletError } from '../../base/errors.ts';
import type { Commit } from '../../protocols/dwn/types.ts';
import { readServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import type { SyncContext } from './context.ts';
import { createLinkContext } from './link-context.ts';
import { catchUp, compare } from './listing.ts';
import { createLive } from './live.ts';
import { NotAdmitted } from './peers/peer.ts';
import { awaitedBy, providedBy } from './prerequisites.ts';
import { pull } from './pull.ts';
import { push } from './push.ts';
import { createReceiver } from './receive.ts';
import { createRetryLoop } from './retry-loop.ts';
import type { Registrar } from './servers/registration.ts';
import { type LinkRow, SUPERSEDED } from './tables.ts';

export type Link = ReturnType<typeof createLink>;

/** Keeps one identity in step with one server. Pulling and pushing each have a retry loop of their own. */
export function createLink(context: SyncContext, registrar: Registrar, row: LinkRow) {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const link = createLinkContext(context, row, signal);
  const { did, server, timings, vault, inbox, outbox, evidence } = link;
  const receiver = createReceiver(link, () => pushing.wake());
  /** What the next pass should do beyond the usual. */
  const asked = { comparison: false, pullAll: false, pushAll: false };
  let isCaughtUp = false;
  let fresh: Commit | undefined;
  /** What the inbox's waiting messages may lack, and what has been stored since they were last tried. */
  let awaited = new Set<string>();
  let provided = new Set<string>();

  function takeProvided(): Set<string> {
    const taken = provided;
    provided = new Set();
    return taken;
  }

  function loseSight(): void {
    isCaughtUp = false;
    evidence.noteGap();
  }

  const live = createLive(link, receiver, (lostSocket) => {
    if (!lostSocket) return pulling.wake();
    loseSight();
    pulling.wakeIn(live.retryIn());
    link.changed();
  });

  function isComparisonOverdue(): boolean {
    const interval = pulling.error() ? timings.comparisonAfterOutage : timings.comparison;
    return Math.abs(Date.now() - (row.comparedAt ?? 0)) > interval;
  }

  async function list(comparing: boolean, redial: boolean): Promise<void> {
    // The server's limits may have changed too.
    if (comparing && row.info)
      await link.save({ info: await readServerInfo(server, { timeout: timings.request, signal }) });
    // Subscribed first, so that nothing falls between the list and the first event.
    await live.open({ atOnce: redial });
    await (comparing ? compare(link) : catchUp(link));
  }

  async function pullPass(): Promise<void> {
    if (!(await vault.isUnlocked())) return;
    const { pullAll: retryAll } = asked;
    const isOverdue = isComparisonOverdue();
    const comparing = asked.comparison || isOverdue || !evidence.isCurrent();
    const previousComparisonAt = isOverdue ? (row.comparedAt ?? 0) : undefined;
    Object.assign(asked, { comparison: false, pullAll: false });
    const superseded = await outbox.list([SUPERSEDED]);
    await list(comparing, retryAll || Boolean(pulling.error())).catch((error: unknown) => {
      asked.comparison ||= comparing;
      loseSight();
      throw error;
    });
    await pull(link, receiver, { retryAll, takeProvided, previousComparisonAt });
    // Whatever superseded these has come by now, so the rest had reached the server after all.
    if (superseded.length > 0) await outbox.remove(superseded.map(({ cid }) => cid));
    const waiting = await inbox.list(['blocked', 'stuck']);
    awaited = new Set(waiting.flatMap(awaitedBy));
    if ([...awaited].some((key) => provided.has(key))) pulling.wakeNow();
    isCaughtUp = true;
    if (!live.isOpen())
      pulling.wakeIn(Math.min(timings.poll, (row.info?.webSocketSupport && live.retryIn()) || Infinity));
    if (waiting.length > 0) pulling.wakeIn(timings.poll);
    link.changed();
    pushing.wakeNow();
  }

  async function pushPass(): Promise<void> {
    const work = { retryAll: asked.pushAll, fresh };
    asked.pushAll = false;
    fresh = undefined;
    const isLocked = !(await vault.isUnlocked());
    const mayReplace = (): boolean => isCaughtUp || isLocked;
    const progressed = await push(link, receiver, { ...work, mayReplace, canSign: !isLocked });
    if (progressed) await link.save({ succeededAt: Date.now() });
    if (!isLocked) await link.peer.repairs?.run();
    if (await outbox.isEmpty()) return;
    const [superseded] = await outbox.list([SUPERSEDED], 1);
    const [blocked] = await outbox.list(['blocked'], 1);
    // What a blocked message lacks may be something that the server has lost.
    if (blocked?.attempts === 2) asked.comparison = true;
    if (blocked) pushing.wakeIn(Math.max(timings.firstRetry, (blocked.retryAt ?? 0) - Date.now()));
    if (superseded || asked.comparison) pulling.wakeIn(timings.firstRetry);
  }

  /** Registers where the server asks for it and the user has nothing new to agree to. */
  const admitted = (pass: () => Promise<void>) => async (): Promise<void> => {
    const work = pass().catch(async (error: unknown) => {
      if (!(error instanceof NotAdmitted && error.lacks === 'registration')) throw error;
      await registrar.register(did, server, signal);
      return pass();
    });
    await link.platform.stayAwake(work).catch((error: unknown) => {
      if (hasCode(error, 'locked')) return;
      throw error;
    });
  };

  const pulling = createRetryLoop('pull from a backup server', admitted(pullPass), link);
  const pushing = createRetryLoop(
    'push to a backup server',
    () =>
      admitted(pushPass)().catch((error: unknown) => {
        // Others may write while we are cut off, and a socket takes a while to notice.
        loseSight();
        pulling.wakeIn(timings.firstRetry);
        throw error;
      }),
    link,
  );

  return {
    context: link,
    isLive: live.isOpen,
    isCaughtUp: (): boolean => isCaughtUp,
    error: (): unknown => pulling.error() ?? pushing.error(),
    failureCount: (): number => pulling.failureCount() + pushing.failureCount(),

    /** Something was stored for this identity, from whichever source. */
    onCommit(commit: Commit): void {
      if (commit.source === server) evidence.note([commit.cid]);
      else {
        const isNewRecord = !commit.source && !commit.initialWrite;
        fresh = isNewRecord && isCaughtUp && pushing.isIdle() ? commit : undefined;
        pushing.wake();
      }
      const keys = providedBy(commit);
      for (const key of keys) provided.add(key);
      if (keys.some((key) => awaited.has(key))) pulling.wake();
    },

    /** Goes on at once, whatever the backoff. */
    resume(): void {
      pulling.wakeNow();
      pushing.wakeNow();
    },

    onLock(): void {
      live.close();
      loseSight();
      pushing.wake();
    },

    /** One pull and one push, both begun after this call. */
    async round({ comparing }: { comparing: boolean }): Promise<void> {
      Object.assign(asked, { comparison: asked.comparison || comparing, pullAll: true });
      await pulling.run();
      asked.pushAll = true;
      await pushing.run();
    },

    stop(): void {
      lifetime.abort(new WalletError('unavailable', 'This backup server was removed.'));
      live.close();
    },
  };
}

import { WalletError } from '../../base/errors.ts';
import { readServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import { NotAdmitted } from '../../protocols/dwn/wire/verdicts.ts';
import type { SyncContext } from './context.ts';
import { createLinkContext } from './link-context.ts';
import { catchUp, compare } from './listing.ts';
import { createLive } from './live.ts';
import { createDoubles } from './peers/stock/duplicate-edits.ts';
import { removeSurvivor } from './peers/stock/undeleted-records.ts';
import { pull } from './pull.ts';
import { push } from './push.ts';
import { createReceiver } from './receive.ts';
import { createLane } from './retry-loop.ts';
import type { Registrar } from './servers/registration.ts';
import type { LinkRow } from './tables.ts';
import { receiveUnseen } from './unseen.ts';

export type Link = ReturnType<typeof createLink>;

/** Keeps one identity in step with one server. Pulling and pushing each have a lane of their own. */
export function createLink(context: SyncContext, registrar: Registrar, row: LinkRow) {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const link = createLinkContext(context, row, signal);
  const { did, server, timings, vault, inbox, outbox } = link;
  const doubles = createDoubles(link);
  const receiver = createReceiver(link, (recordId) => {
    doubles.suspect(recordId);
    pushing.wake();
  });
  /** What the next pass should do beyond the usual. */
  const asked = { comparison: false, pullAll: false, pushAll: false, afterProgress: false };
  let isCaughtUp = false;
  let hasWaitingArrivals = false;

  const live = createLive(link, receiver, (lostSocket) => {
    if (!lostSocket) return pulling.wake();
    isCaughtUp = false;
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
    const { pullAll: retryAll, afterProgress } = asked;
    const isOverdue = isComparisonOverdue();
    const comparing = asked.comparison || isOverdue;
    // A server that crashed in the middle of a write may hold a record that its log does not list.
    const scanSince = isOverdue ? (row.comparedAt ?? 0) : undefined;
    Object.assign(asked, { comparison: false, pullAll: false, afterProgress: false });
    const outrun = await outbox.list(['outrun']);
    await list(comparing, retryAll || Boolean(pulling.error())).catch((error: unknown) => {
      asked.comparison ||= comparing;
      isCaughtUp = false;
      throw error;
    });
    await pull(link, receiver, { retryAll, afterProgress, scanSince, hasSocket: live.isOpen });
    // Whatever outran these has come by now, so the rest had reached the server after all.
    await outbox.remove(outrun.map(({ cid }) => cid));
    hasWaitingArrivals = (await inbox.count('blocked', 'stuck')) > 0;
    isCaughtUp = true;
    if (!live.isOpen())
      pulling.wakeIn(Math.min(timings.poll, (row.info?.webSocketSupport && live.retryIn()) || Infinity));
    if (hasWaitingArrivals) pulling.wakeIn(timings.poll);
    link.changed();
    pushing.run().catch(() => {});
  }

  async function pushPass(): Promise<void> {
    const retryAll = asked.pushAll;
    asked.pushAll = false;
    const isLocked = !(await vault.isUnlocked());
    const mayReplace = (): boolean => isCaughtUp || isLocked;
    const progressed = await push(link, {
      retryAll,
      mayReplace,
      // A query must be signed.
      lookBeforeReplacing: async (change, stored) =>
        isLocked ? undefined : receiveUnseen(link, receiver, change, stored),
      afterDelete: async (recordId) => (isLocked ? undefined : removeSurvivor(link, recordId)),
      onSend: ({ message }) => live.expectEcho(message),
    });
    if (progressed) await link.save({ succeededAt: Date.now() });
    if (!isLocked) await doubles.mendAll();
    const [outrun] = await outbox.list(['outrun'], 1);
    const [blocked] = await outbox.list(['blocked'], 1);
    // What a blocked message lacks may be something that the server has lost.
    if (blocked?.attempts === 2) asked.comparison = true;
    if (blocked) pushing.wakeIn(Math.max(timings.firstRetry, (blocked.retryAt ?? 0) - Date.now()));
    if (outrun || asked.comparison) pulling.wakeIn(timings.firstRetry);
  }

  /** Registers where the server asks for it and the user has nothing new to agree to. */
  const admitted = (pass: () => Promise<void>) => async (): Promise<void> => {
    const work = pass().catch(async (error: unknown) => {
      if (!(error instanceof NotAdmitted && error.lacks === 'registration')) throw error;
      await registrar.register(did, server, signal);
      return pass();
    });
    await link.platform.stayAwake(work).catch((error: unknown) => {
      if (error instanceof WalletError && error.code === 'locked') return;
      throw error;
    });
  };

  const pulling = createLane(admitted(pullPass), link);
  const pushing = createLane(
    () =>
      admitted(pushPass)().catch((error: unknown) => {
        // Others may write while we are cut off, and a socket takes a while to notice.
        isCaughtUp = false;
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

    /** Something was stored for this identity, from whichever source. */
    onCommit(source?: string): void {
      if (source !== server) pushing.wake();
      asked.afterProgress = true;
      if (hasWaitingArrivals) pulling.wake();
    },

    /** Goes on at once, whatever the backoff. */
    resume(): void {
      for (const lane of [pulling, pushing]) lane.run().catch(() => {});
    },

    onLock(): void {
      live.close();
      isCaughtUp = false;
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

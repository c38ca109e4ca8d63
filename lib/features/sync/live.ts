import type { MessageEvent } from '@tbd54566975/dwn-sdk-js';
import { hasCode } from '../../base/errors.ts';
import { backoffDelay } from '../../base/time.ts';
import { hasLargeData, isWrite } from '../../protocols/dwn/messages.ts';
import { arrivalsOf } from './arrivals.ts';
import type { LinkContext } from './context.ts';
import type { Subscription } from './peers/peer.ts';
import type { Receiver } from './receive.ts';

/** Past this many unhandled events, a pull by the page is quicker. */
const BACKLOG_LIMIT = 20;

/**
 * A link's subscription. An event is only a short cut: it never moves the cursor, so whatever goes wrong
 * here is left to the next pull, which `onGap` asks for.
 */
export function createLive(link: LinkContext, receiver: Receiver, onGap: (lostSocket: boolean) => void) {
  const { did, timings, tasks } = link;
  let subscription: Subscription | undefined;
  let backlog: MessageEvent[] = [];
  let isBusy = false;
  let failures = 0;
  let retryAt = 0;
  let openedAt = 0;

  async function handle({ message, initialWrite }: MessageEvent): Promise<void> {
    const arrivals = arrivalsOf(message, initialWrite);
    // The replica turns down what it holds. Asking it first pays only where that may spare a download.
    const [only] = arrivals;
    if (only?.complete && arrivals.length === 1 && isWrite(message)) return receiver.receive(only);
    const held = await link.replica.has(
      did,
      arrivals.map(({ cid }) => cid),
    );
    for (const [index, arrival] of arrivals.entries()) {
      if (!held[index]) await receiver.receive(arrival);
      else if (index === arrivals.length - 1) await receiver.forget([arrival.cid]);
    }
  }

  async function drain(): Promise<void> {
    isBusy = true;
    for (let event = backlog.shift(); event; event = backlog.shift()) {
      await handle(event).catch((error: unknown) => {
        tasks.report('take in a live change', error);
        onGap(false);
      });
    }
    isBusy = false;
  }

  function onEvent(event: MessageEvent): void {
    if (backlog.length >= BACKLOG_LIMIT) backlog = [];
    // A long download must not hold up the events behind it.
    else if (!hasLargeData(event.message)) {
      backlog.push(event);
      if (!isBusy) void tasks.run('take in live changes', drain);
      return;
    }
    onGap(false);
  }

  function noteFailure(): void {
    retryAt = Date.now() + backoffDelay(++failures, timings.firstRetry, timings.longestRetry);
  }

  function onEnd(): void {
    subscription = undefined;
    // A server that hangs up at once, again and again, is not redialled at once.
    if (Date.now() - openedAt > timings.heartbeat) failures = 0;
    noteFailure();
    onGap(true);
  }

  function close(): void {
    subscription?.close();
    subscription = undefined;
    backlog = [];
  }

  return {
    close,
    isOpen: (): boolean => Boolean(subscription),
    /** How long until it is worth opening again. */
    retryIn: (): number => Math.max(0, retryAt - Date.now()),

    /** Never throws for a socket that fails: the link then polls. */
    async open({ atOnce = false } = {}): Promise<void> {
      if (subscription || !(await link.info()).webSocketSupport || (!atOnce && Date.now() < retryAt)) return;
      const opened = await link.peer
        .subscribe({ onEvent, onEnd, onBehind: () => onGap(false) })
        .catch((error: unknown) => {
          if (hasCode(error, 'locked')) throw error;
          tasks.report('subscribe to a backup server', error);
        });
      if (!opened) return noteFailure();
      subscription = opened;
      openedAt = Date.now();
      if (link.signal.aborted || !(await link.vault.isUnlocked())) close();
    },
  };
}

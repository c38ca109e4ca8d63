import { type GenericMessage, type MessageEvent, MessagesSubscribe } from '@tbd54566975/dwn-sdk-js';
import { backoffDelay } from '../../base/time.ts';
import { hasLargeData } from '../../protocols/dwn/messages.ts';
import type { LinkContext } from './context.ts';
import { arrivalsOf } from './peers/stock/bulk-pull.ts';
import type { Receiver } from './receive.ts';
import type { RemoteSubscription } from './types.ts';

/** Past this many unhandled events, a pull by the page is quicker. */
const BACKLOG_LIMIT = 20;
const ECHO_LIMIT = 1000;

const signatureOf = (message: GenericMessage): string | undefined =>
  message.authorization?.signature?.signatures?.[0]?.signature;

/**
 * A link's subscription. An event is only a short cut: it never moves the cursor, so whatever goes wrong
 * here is left to the next pull, which `onGap` asks for.
 */
export function createLive(link: LinkContext, receiver: Receiver, onGap: (lostSocket: boolean) => void) {
  const { did, server, timings } = link;
  const echoes = new Set<string | undefined>();
  let subscription: RemoteSubscription | undefined;
  let backlog: MessageEvent[] = [];
  let isBusy = false;
  let failures = 0;
  let retryAt = 0;
  let openedAt = 0;

  async function handle({ message, initialWrite }: MessageEvent): Promise<void> {
    const arrivals = arrivalsOf(message, initialWrite);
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
      await handle(event).catch(() => onGap(false));
    }
    isBusy = false;
  }

  function onEvent(event: MessageEvent): void {
    if (echoes.delete(signatureOf(event.message))) return;
    if (backlog.length >= BACKLOG_LIMIT) backlog = [];
    // A long download must not hold up the events behind it.
    else if (!hasLargeData(event.message)) {
      backlog.push(event);
      if (!isBusy) void drain();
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

    /** The server announces our own writes too. */
    expectEcho(message: GenericMessage): void {
      if (echoes.size >= ECHO_LIMIT) echoes.clear();
      if (subscription) echoes.add(signatureOf(message));
    },

    /** Never throws for a socket that fails: the link then polls. */
    async open({ atOnce = false } = {}): Promise<void> {
      if (subscription || !(await link.info()).webSocketSupport || (!atOnce && Date.now() < retryAt)) return;
      const { message } = await MessagesSubscribe.create({ signer: await link.signer() });
      const opened = await link.dwnClient.subscribe(server, did, message, { onEvent, onEnd }).catch(() => {});
      if (opened?.status.code !== 200) return noteFailure();
      subscription = opened;
      openedAt = Date.now();
      if (link.signal.aborted || !(await link.vault.isUnlocked())) close();
    },
  };
}

import { type MessageEvent, RecordsSubscribe } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { backoffDelay, sleep } from '../../../base/time.ts';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply } from '../../../protocols/dwn/types.ts';
import type { RemoteSubscription } from '../../../protocols/dwn/wire/types.ts';
import { checked, OK } from './engine.ts';
import { fromServer } from './from-server.ts';
import type { Lookup } from './lookups.ts';
import { REPLAY_HORIZON, remoteLookups } from './remote-filters.ts';
import { admitted, writesOf } from './remote-lookups.ts';
import { withServer } from './servers.ts';
import type { CallContext, Feed } from './types.ts';

// A signed subscription sees no further than its horizon, so a fresh one takes over well before that.
const RENEW_AFTER = REPLAY_HORIZON / 3;
const REMEMBERED_EVENTS = 1000;

interface Round extends RemoteSubscription {
  lost: AbortSignal;
}

/**
 * Follows the target's servers, and subscribes again when the socket is lost. Resolves the first status. With
 * `onRenewed`, which hears of each later try that got an answer, it also waits for a server that is away at first.
 */
export async function followServers(
  context: CallContext,
  target: string,
  lookup: Lookup,
  feed: Feed,
  onRenewed?: () => void,
): Promise<Reply['status']> {
  const { tasks } = context.services;
  // Overlapping subscriptions report a change more than once.
  const heard = new BoundedMap<string, true>(REMEMBERED_EVENTS);

  async function pass(event: MessageEvent): Promise<void> {
    const writes = await fromServer(() => writesOf(event.message, event.initialWrite));
    const cid = await fromServer(() => cidOf(event.message));
    if (heard.has(cid) || (await admitted(context, 'subscribe', [event], () => writes)).length === 0) return;
    heard.set(cid, true);
    feed.push(event);
  }

  async function openRound(): Promise<Round> {
    const parts: RemoteSubscription[] = [];
    const lost = new AbortController();
    const close = (): void => {
      for (const part of parts) part.close();
    };
    // One malformed event from a server is no reason to end the subscription.
    const onEvent = (event: MessageEvent): void =>
      feed.inOrder(() => tasks.run('pass on a remote change', () => pass(event)));
    try {
      for (const options of await remoteLookups(context, target, lookup, 'subscribe')) {
        const { message } = await checked(() => RecordsSubscribe.create(options));
        const part = await withServer(context, target, (address, guard) =>
          context.services.dwnClient.subscribe(address, target, message, {
            guard,
            onEvent,
            onEnd: () => lost.abort(),
          }),
        );
        parts.push(part);
      }
    } catch (error) {
      close();
      throw error;
    }
    const status = parts.find((part) => part.status.code !== OK.code)?.status ?? OK;
    if (status !== OK) close();
    return { status, close, lost: lost.signal };
  }

  function tryRound(): Promise<Round | undefined> {
    return openRound().catch((error: unknown) => {
      tasks.report('subscribe again', error);
      return undefined;
    });
  }

  async function keepOpen(first?: Round): Promise<void> {
    let round = first;
    let failures = 0;
    while (!feed.signal.aborted) {
      if (round && failures === 0) await sleep(RENEW_AFTER, AbortSignal.any([feed.signal, round.lost]));
      await sleep(backoffDelay(failures), feed.signal);
      const next = feed.signal.aborted ? undefined : await tryRound();
      if (next) onRenewed?.();
      failures = next?.status === OK ? 0 : failures + 1;
      if (failures > 0) continue;
      round?.close();
      round = next;
    }
    round?.close();
  }

  // The page already holds a subscription that comes back after a restart, so that one keeps trying.
  const wasOpen = context.call.position !== undefined;
  const first = await (wasOpen || onRenewed ? tryRound() : openRound());
  if (first && first.status !== OK) return first.status;
  // Not `tasks.run`, which would skip it after a stop and leave the first round open.
  keepOpen(first).catch((error: unknown) => tasks.report('keep a subscription open', error));
  return OK;
}

import { type MessageEvent, RecordsSubscribe } from '@tbd54566975/dwn-sdk-js';
import { commitMatches } from '../dwn/filters.ts';
import { checked, OK, respondUnsigned } from './engine.ts';
import { type Lookup, lookupOf } from './lookups.ts';
import { followServers } from './remote-subscription.ts';
import type { QueryRequest } from './requests.ts';
import type { Feed, SiteResponse, Visit } from './types.ts';

async function followReplica(visit: Visit, lookup: Lookup, feed: Feed): Promise<typeof OK> {
  const { services, did, signer, reach } = visit;
  // The engine holds the filter to its schema. The message goes nowhere.
  await checked(() => RecordsSubscribe.create({ ...lookup, signer }));
  const stop = services.replica.onCommit((commit) => {
    if (commit.tenant !== did || !commitMatches(commit, lookup.filter)) return;
    feed.inOrder(async () => {
      if (commitMatches(commit, lookup.filter, (await reach()).within('subscribe'))) feed.push(commit);
    });
  });
  void feed.ended.then(stop);
  return OK;
}

/** Stays open until the page closes it or the connection ends. Each event is judged when it happens. */
export async function subscribe(visit: Visit, request: QueryRequest): Promise<SiteResponse> {
  const { services, call, did, remote } = visit;
  const lookup = await lookupOf(request);
  const descriptor = { interface: 'Records', method: 'Subscribe', filter: lookup.filter };
  const stopped = new AbortController();
  const signal = AbortSignal.any([call.signal, stopped.signal]);
  const ended = new Promise<void>((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener('abort', () => resolve());
  });

  let open = (): void => {};
  let tail = new Promise<void>((resolve) => {
    open = resolve;
  });
  const feed: Feed = {
    signal,
    ended,
    inOrder(step) {
      tail = tail.then(() => (signal.aborted ? undefined : step())).catch(() => stopped.abort());
    },
    push: ({ message, initialWrite }: MessageEvent, position) =>
      call.push({ event: { message, initialWrite } }, position),
  };
  const stopWatching = services.connections.onChange((change) => {
    if (change.ended && change.origin === call.origin && change.did === did) stopped.abort();
  });

  try {
    const status = await (remote
      ? followServers(visit, remote, lookup, feed)
      : followReplica(visit, lookup, feed));
    const response = respondUnsigned(visit, descriptor, { status });
    if (status.code !== OK.code) return response;
    await visit.reach();
    call.push({ opened: response }, call.position ?? 0);
    open();
    await ended;
    return response;
  } finally {
    stopWatching();
    stopped.abort();
  }
}

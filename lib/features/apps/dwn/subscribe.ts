import { type MessageEvent, RecordsSubscribe } from '@tbd54566975/dwn-sdk-js';
import { commitMatches } from '../../../protocols/dwn/filters.ts';
import type { Commit, Reply } from '../../../protocols/dwn/types.ts';
import { checked, OK, respondUnsigned } from './engine.ts';
import { type Lookup, lookupOf } from './lookups.ts';
import { followServers } from './remote-subscription.ts';
import type { QueryRequest } from './requests.ts';
import type { CallContext, Feed, SiteResponse } from './types.ts';

/** Resolves the position in the replica's log after which the page hears of changes. */
async function followReplica(context: CallContext, lookup: Lookup, feed: Feed): Promise<number> {
  const { services, call, did, signer, reach } = context;
  const { replica } = services;
  // The engine holds the filter to its schema. The message goes nowhere.
  await checked(() => RecordsSubscribe.create({ ...lookup, signer }));
  let reached = call.position ?? (await replica.lastPosition(did));

  async function pass(commit: Commit): Promise<void> {
    if (commit.position <= reached) return;
    reached = commit.position;
    if (commitMatches(commit, lookup.filter, (await reach()).within('subscribe'))) feed.push(commit, reached);
  }

  // First what happened while the worker was stopped, or the page was in the back/forward cache.
  feed.inOrder(async () => {
    for (const commit of await replica.since(did, reached)) await pass(commit);
  });
  const stop = replica.onCommit((commit) => {
    if (commit.tenant === did && commitMatches(commit, lookup.filter)) feed.inOrder(() => pass(commit));
  });
  void feed.ended.then(stop);
  return reached;
}

/** Starts to feed a subscription. Resolves its status, and the position after which the page hears of changes. */
export type Source = (
  context: CallContext,
  lookup: Lookup,
  feed: Feed,
) => Promise<{ status: Reply['status']; position: number }>;

const replicaOrServers: Source = async (context, lookup, feed) =>
  context.remote
    ? { status: await followServers(context, context.remote, lookup, feed), position: 0 }
    : { status: OK, position: await followReplica(context, lookup, feed) };

/** Stays open until the page closes it or the connection ends. Each event is judged when it happens. */
export async function subscribe(
  context: CallContext,
  request: QueryRequest,
  source = replicaOrServers,
): Promise<SiteResponse> {
  const { services, call, did } = context;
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
      tail = tail
        .then(() => (signal.aborted ? undefined : step()))
        .catch((error: unknown) => {
          services.tasks.report('pass on a change', error);
          stopped.abort();
        });
    },
    push: ({ message, initialWrite }: MessageEvent, position) =>
      call.push({ event: { message, initialWrite } }, position),
  };
  const stopWatching = services.connections.onChange((change) => {
    if (change.ended && change.origin === call.origin && change.did === did) stopped.abort();
  });

  try {
    const { status, position } = await source(context, lookup, feed);
    const response = respondUnsigned(context, descriptor, { status });
    if (status.code !== OK.code) return response;
    const reach = await context.reach();
    call.noteRuling?.(reach.rulingOnSearch('subscribe', lookup.filter));
    call.push({ opened: response }, position);
    open();
    await ended;
    return response;
  } finally {
    stopWatching();
    stopped.abort();
  }
}

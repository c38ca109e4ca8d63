// `follow: true`: a site's queries and subscriptions at another person's server, through a copy that is kept here.
import {
  DwnInterfaceName,
  DwnMethodName,
  Message,
  type MessageEvent,
  type RecordsFilter,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import canonicalize from 'canonicalize';
import { openBlob } from '../../../base/crypto/sealed-blob.ts';
import { DAYS_A_FOLLOWED_COPY_STAYS } from '../../../base/retention.ts';
import { DAY } from '../../../base/time.ts';
import { recordIdOf, writeMatches } from '../../../protocols/dwn/filters.ts';
import { isDelete, unpack } from '../../../protocols/dwn/messages.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import { invalid, OK } from '../../apps/dwn/engine.ts';
import { placeOf, reachOf } from '../../apps/dwn/gate.ts';
import { type Lookup, lookupOf } from '../../apps/dwn/lookups.ts';
import { respondWithPage } from '../../apps/dwn/query.ts';
import { readRecord, respondWithRecord } from '../../apps/dwn/read.ts';
import { admitted, merge, writesOf } from '../../apps/dwn/remote-lookups.ts';
import { followServers } from '../../apps/dwn/remote-subscription.ts';
import type { QueryRequest } from '../../apps/dwn/requests.ts';
import type { SiteDwn } from '../../apps/dwn/site-dwn.ts';
import type { Source } from '../../apps/dwn/subscribe.ts';
import type { CallContext, SiteResponse } from '../../apps/dwn/types.ts';
import type { ConnectionDirectory, Permission } from '../../apps/permissions/types.ts';
import type { Keyring } from '../../vault/types.ts';
import type { FollowedRow, FollowRow, SharingDatabase } from '../tables.ts';
import { createCopies, isPresent } from './copies.ts';
import { createRefresher } from './refresh.ts';

export interface FollowingDependencies {
  db: SharingDatabase;
  changes: Changes;
  tasks: Tasks;
  platform: Pick<Platform, 'every'>;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
  connections: ConnectionDirectory;
  siteDwn: SiteDwn;
}

const REFRESH_MINUTES = 30;
/** Still a success, as a cache's answer is in HTTP. */
const FROM_THE_COPY = { code: 203, detail: 'Their server is away. This is the copy that the wallet keeps.' };

/** A record that is gone comes as a delete that nobody has signed: the server shows only that it is missing. */
function eventOf({ entry, goneAt }: FollowedRow): MessageEvent {
  if (goneAt === undefined) return { message: unpack(entry).message, initialWrite: entry.initialWrite };
  const descriptor = {
    interface: DwnInterfaceName.Records,
    method: DwnMethodName.Delete,
    recordId: entry.recordId,
    messageTimestamp: goneAt,
  };
  return { message: { descriptor }, initialWrite: entry };
}

export function createFollowing(services: FollowingDependencies) {
  const { db, tasks, platform, vault, connections, siteDwn } = services;
  const copies = createCopies(services);
  const { refresh, drop } = createRefresher(copies);

  async function followFor(
    { did, remote: owner, call: { origin }, reach }: CallContext,
    { filter, protocolRole }: Lookup,
  ): Promise<FollowRow> {
    if (!owner || owner === did) throw invalid('follow goes with from, which names another person.');
    if (filter.protocol !== undefined) (await reach()).require('query', { protocol: filter.protocol });
    const id = db.sealing.blind(canonicalize([origin, owner, filter, protocolRole ?? null]) ?? '');
    // Positions follow the clock, so that those of a copy that was dropped and made again still rise.
    return {
      did,
      id,
      origin,
      owner,
      filter,
      protocolRole,
      position: Date.now() * 1000,
      askedAt: Date.now(),
      count: 0,
      bytes: 0,
    };
  }

  const allowed = (
    context: CallContext,
    permission: Permission,
    rows: FollowedRow[],
  ): Promise<FollowedRow[]> =>
    admitted(context, permission, rows, ({ entry }) => writesOf(entry, entry.initialWrite));

  async function keptRow(
    { did, call, remote }: CallContext,
    recordId = '',
  ): Promise<FollowedRow | undefined> {
    const follows = (await copies.ofSite(did, call.origin)).filter(
      ({ owner }) => owner === (remote ?? owner),
    );
    const rows = (await Promise.all(follows.map((follow) => copies.rowOf(follow, recordId)))).filter(
      (row) => row && isPresent(row),
    );
    return rows.find((row) => row?.largeData) ?? rows[0];
  }

  const source: Source = async (context, lookup, feed) => {
    const follow = await followFor(context, lookup);
    const before = await copies.find(follow);
    const status = await refresh(context, follow);
    if (status && status !== OK) return { status, position: 0 };
    const position = context.call.position ?? (before ?? (await copies.find(follow)))?.position ?? 0;
    let reached = position;

    async function pass(rows: FollowedRow[]): Promise<void> {
      const news = rows.filter((row) => row.position > reached).sort((a, b) => a.position - b.position);
      reached = news.at(-1)?.position ?? reached;
      for (const row of await allowed(context, 'subscribe', news)) feed.push(eventOf(row), row.position);
    }

    feed.inOrder(async () => pass(await copies.rowsOf(follow)));
    const stop = copies.onChange(
      ({ follow: { did, id }, rows }) =>
        did === follow.did && id === follow.id && feed.inOrder(() => pass(rows)),
    );
    void feed.ended.then(stop);
    // An event is only a sign to ask: a stock server goes on sending them to someone whose role was taken away.
    const catchUp = (recordId?: string): void =>
      void tasks.run('catch up with followed data', () => refresh(context, follow, recordId));
    // A delete may take the records inside with it, and those have no event.
    const push = ({ message }: MessageEvent): void =>
      catchUp(isDelete(message) ? undefined : recordIdOf(message));
    const opened = await followServers(context, follow.owner, lookup, { ...feed, push }, catchUp);
    catchUp();
    return { status: opened, position };
  };

  async function isStillWanted({ did, origin, filter: { protocol }, askedAt }: FollowRow): Promise<boolean> {
    const connection = await connections.find(origin, did);
    if (!connection || Date.now() - askedAt > DAYS_A_FOLLOWED_COPY_STAYS * DAY) return false;
    return protocol === undefined || reachOf(connection).allows('query', { protocol });
  }

  /** Drops what no site may have any more, and with `ask` has the owners' servers say what has changed. */
  const review = (ask: boolean): Promise<void> =>
    tasks.run('review followed data', async () => {
      for (const follow of (await vault.isUnlocked()) ? await copies.all() : []) {
        if (!(await isStillWanted(follow))) await drop(follow);
        else if (ask) {
          const call = { origin: follow.origin, signal: tasks.signal, madeAt: Date.now() * 1000 } as DwnCall;
          const context = await siteDwn.contextOf({ author: follow.did, target: follow.owner }, call);
          await tasks.run('refresh followed data', () => refresh(context, follow));
        }
      }
    });

  platform.every('followed data', REFRESH_MINUTES, () => review(true));
  connections.onChange(() => void review(false));
  vault.onLockChange(() => void review(false));

  return {
    source,
    usageOf: copies.usageOf,

    async query(context: CallContext, request: QueryRequest): Promise<SiteResponse> {
      const lookup = await lookupOf(request);
      const follow = await followFor(context, lookup);
      const status = await refresh(context, follow);
      if (status && status !== OK) return respondWithPage(context, lookup, { status });
      const rows = await allowed(context, 'query', (await copies.rowsOf(follow)).filter(isPresent));
      const sortable = rows.filter(
        ({ entry }) => !lookup.dateSort?.startsWith('published') || entry.descriptor.published,
      );
      const page = merge([{ status: OK, entries: sortable.map(({ entry }) => entry) }], lookup);
      return respondWithPage(context, lookup, { ...page, status: status ?? FROM_THE_COPY });
    },

    /** The data of a record that came from a followed copy. */
    async read(context: CallContext, request: QueryRequest): Promise<SiteResponse> {
      const lookup = await lookupOf(request);
      const row = await keptRow(context, lookup.filter.recordId);
      const { message, data = row?.largeData && (await openBlob(row.largeData)) } = row
        ? unpack(row.entry)
        : {};
      if (!row || !data) return readRecord(context, request);
      (await context.reach()).require('read', placeOf(row.entry));
      const entry = { recordsWrite: message as RecordsWriteMessage, initialWrite: row.entry.initialWrite };
      return respondWithRecord(context, lookup, { status: OK, entry, data });
    },

    async keptCopy({ did, call }: CallContext, owner: string, filter: RecordsFilter) {
      const covers = (follow: FollowRow): boolean =>
        follow.owner === owner &&
        Object.entries(follow.filter).every(([name, value]) => value === filter[name as keyof RecordsFilter]);
      const follow = (await copies.ofSite(did, call.origin)).find(covers);
      const rows = follow && (await copies.rowsOf(follow));
      return rows?.flatMap((row) => (isPresent(row) && writeMatches(row.entry, filter) ? row.entry : []));
    },

    /** Who made a context's first record. A member often may not read that, but follows the context at its owner's. */
    async keptAuthor(context: CallContext, recordId?: string): Promise<string | undefined> {
      const entry = (await keptRow(context, recordId))?.entry;
      if (entry) return Message.getAuthor(entry.initialWrite ?? entry);
      const follows = await copies.ofSite(context.did, context.call.origin);
      return follows.find(({ filter }) => recordId && filter.contextId?.split('/')[0] === recordId)?.owner;
    },
  };
}

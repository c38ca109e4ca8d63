import { explain } from '../../base/errors.ts';
import { otherServerLine } from '../../protocols/dwn/wire/server-info.ts';
import { isRefusal } from '../../protocols/dwn/wire/server-refusal.ts';
import { stateOf } from './evidence.ts';
import type { Link } from './link.ts';
import type { LiveObstacle } from './peers/peer.ts';
import type { Queue } from './queue.ts';
import { type Registrar, TermsNotAccepted } from './servers/registration.ts';
import { SUPERSEDED, type Transfer, type TransferState } from './tables.ts';
import type { RecordSyncState, SyncSummary } from './types.ts';

const WAITING: TransferState[] = ['due', 'blocked', SUPERSEDED];
const TROUBLED: TransferState[] = ['refused', 'stuck', 'unreadable'];
const PROBLEMS_SHOWN = 20;
const NEEDS_THE_USER: ServerStatus['connection'][] = ['needsTerms', 'needsInvitation'];

export interface Problem {
  cid: string;
  direction: 'send' | 'fetch';
  label: string;
  reason: string;
}

export interface ServerStatus {
  did: string;
  server: string;
  connection:
    | 'live'
    | 'polling'
    | 'connecting'
    | 'offline'
    | 'needsTerms'
    | 'needsInvitation'
    | 'rateLimited';
  error?: string;
  succeededAt?: number;
  toSend: number;
  toFetch: number;
  isFirstSync: boolean;
  /** The server has listed all that it holds, has been in sight since, and the pull after that has ended. */
  isChecked: boolean;
  /** While messages are being copied: how many there were at most. */
  total: number;
  problemCount: number;
  problems: Problem[];
  maxRecordSize?: number;
  /** In bytes, for each identity. */
  quota?: number;
  isFull: boolean;
  hasOversized: boolean;
  /** Messages are going through, at the pace of the server's rate limit. */
  isSlowed: boolean;
  notLiveBecause?: LiveObstacle;
  otherLine?: string;
  leavingFor?: string;
  /** From 0 to 1. */
  registering?: number;
}

function connectionOf(link: Link): ServerStatus['connection'] {
  const error = link.error();
  if (error instanceof TermsNotAccepted) return 'needsTerms';
  if (isRefusal(error, 'notInvited', 'invitationInvalid')) return 'needsInvitation';
  if (error) return isRefusal(error, 'rateLimited') ? 'rateLimited' : 'offline';
  if (link.isLive()) return 'live';
  return link.isCaughtUp() ? 'polling' : 'connecting';
}

const problemOf =
  (direction: Problem['direction']) =>
  ({ cid, label = 'A record', reason = '' }: Transfer): Problem => ({ cid, direction, label, reason });

async function stateOfQueue<Row extends Transfer>(queue: Queue<Row>) {
  if (await queue.isEmpty()) return { waiting: 0, troubled: [], troubledCount: 0 };
  const [waiting, troubled, troubledCount] = await Promise.all([
    queue.count(...WAITING),
    queue.list(TROUBLED, PROBLEMS_SHOWN),
    queue.count(...TROUBLED),
  ]);
  return { waiting, troubled, troubledCount };
}

export function createStatus(registrar: Registrar) {
  const peaks = new WeakMap<Link, number>();

  return async function statusOf(link: Link): Promise<ServerStatus> {
    const { did, server, row, inbox, outbox, peer, dwnClient } = link.context;
    // Before the counts, which a comparison that ends meanwhile would raise.
    const isChecked = link.context.evidence.isCurrent() && link.isCaughtUp();
    const [unsent, unfetched] = await Promise.all([stateOfQueue(outbox), stateOfQueue(inbox)]);
    const [toSend, toFetch] = [unsent.waiting, unfetched.waiting];
    const left = toSend + toFetch;
    const total = left && Math.max(left, peaks.get(link) ?? 0);
    peaks.set(link, total);
    const connection = connectionOf(link);
    return {
      did,
      server,
      connection,
      error: link.error() ? explain(link.error()) : undefined,
      succeededAt: row.succeededAt,
      toSend,
      toFetch,
      isFirstSync: !row.filledAt,
      isChecked,
      total,
      problemCount: unsent.troubledCount + unfetched.troubledCount,
      problems: [
        ...unsent.troubled.map(problemOf('send')),
        ...unfetched.troubled.map(problemOf('fetch')),
      ].slice(0, PROBLEMS_SHOWN),
      maxRecordSize: row.info?.maxFileSize,
      quota: row.info?.limits?.quotaBytes,
      isFull: unsent.troubled.some(({ lacksRoom }) => lacksRoom),
      hasOversized: unsent.troubled.some(({ isOversized }) => isOversized),
      isSlowed: left > 0 && !link.error() && dwnClient.isSlowedBy(server),
      notLiveBecause: connection === 'polling' ? peer.whyNotLive() : undefined,
      otherLine: row.info && otherServerLine(row.info),
      leavingFor: row.leavingFor,
      registering: registrar.progress(did, server),
    };
  };
}

export function summarize(servers: ServerStatus[]): SyncSummary {
  const waiting = servers.reduce((sum, { toSend }) => sum + toSend, 0);
  const some = (test: (status: ServerStatus) => unknown): boolean => servers.some(test);
  if (servers.length === 0) return { state: 'noServer', waiting };
  if (some((s) => s.problemCount || NEEDS_THE_USER.includes(s.connection)))
    return { state: 'attention', waiting };
  if (some((s) => s.connection === 'offline')) return { state: 'offline', waiting };
  if (some((s) => s.toSend || s.toFetch || s.isFirstSync || s.connection === 'rateLimited'))
    return { state: 'syncing', waiting };
  return { state: some((s) => !s.isChecked) ? 'unchecked' : 'backedUp', waiting };
}

export async function statesOf(links: Link[], cids: string[]): Promise<RecordSyncState[]> {
  const servers = await Promise.all(
    links.map(async ({ context: { evidence, outbox } }) => ({ evidence, rows: await outbox.get(cids) })),
  );
  return cids.map((cid, index) =>
    stateOf(
      cid,
      servers.map(({ evidence, rows }) => ({ evidence, row: rows[index] })),
    ),
  );
}

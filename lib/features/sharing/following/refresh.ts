// Brings a followed copy in line with the owner's server. What the server no longer shows is gone from the copy.
import type { PaginationCursor, RecordsQueryReplyEntry, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { hasCode, WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { errorCodeOf } from '../../../protocols/dwn/error-code.ts';
import { writeMatches } from '../../../protocols/dwn/filters.ts';
import { hasLargeData, timeOf, unpack } from '../../../protocols/dwn/messages.ts';
import { cidOf, dataCidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply } from '../../../protocols/dwn/types.ts';
import { denialOf } from '../../../protocols/dwn/wire/verdicts.ts';
import { OK, timestampOf } from '../../apps/dwn/engine.ts';
import { placeOf } from '../../apps/dwn/gate.ts';
import { queryServers, readFromServers } from '../../apps/dwn/remote-lookups.ts';
import type { CallContext } from '../../apps/dwn/types.ts';
import { isSoundRecord } from '../../apps/dwn/verify.ts';
import type { FollowedRow, FollowRow } from '../tables.ts';
import {
  type Copies,
  FOLLOW_LIMITS,
  isPresent,
  lacksData,
  type RowChange,
  tooMuchToFollow,
} from './copies.ts';

const PAGE = 250;

type Status = Reply['status'];

/** A judgement of the protocol's rules, as opposed to a server that fails or cannot look the user up. */
const endsAccess = (status: Status): boolean =>
  !denialOf(status) && Boolean(errorCodeOf(status)?.startsWith('ProtocolAuthorization'));

async function fetchAll(context: CallContext, { owner, filter, protocolRole }: FollowRow, recordId?: string) {
  const entries: RecordsQueryReplyEntry[] = [];
  let cursor: PaginationCursor | undefined;
  for (let pages = 0; pages === 0 || cursor; pages++) {
    if (pages * PAGE > FOLLOW_LIMITS.records) throw tooMuchToFollow();
    const lookup = {
      filter: { ...filter, ...(recordId && { recordId }) },
      protocolRole,
      pagination: { limit: PAGE, cursor },
    };
    const page = await queryServers(context, owner, lookup);
    if (endsAccess(page.status)) return { status: page.status, entries: [] };
    if (page.status.code !== OK.code)
      throw new WalletError(
        'unavailable',
        `Their server answered: ${page.status.code} ${page.status.detail.slice(0, 200)}`,
      );
    entries.push(...(page.entries ?? []));
    cursor = page.cursor;
  }
  return { status: OK, entries };
}

/** Nothing for a version that is held already, is older than the one held, or does not verify. */
async function changeFor(
  context: CallContext,
  follow: FollowRow,
  entry: RecordsQueryReplyEntry,
  held?: FollowedRow,
): Promise<RowChange | undefined> {
  const { message, data } = unpack(entry);
  const [write, cid] = [message as RecordsWriteMessage, cidOf(message)];
  if (held && isPresent(held) && (held.cid === cid || timeOf(write) < timeOf(held.entry))) return undefined;
  if (!(await isSoundRecord(context, write, entry.initialWrite)) || !writeMatches(write, follow.filter))
    return undefined;
  const { dataCid } = write.descriptor;
  if (data ? (await dataCidOf(data)) !== dataCid : !hasLargeData(write)) return undefined;
  return { cid, entry, largeData: held?.entry.descriptor.dataCid === dataCid ? held.largeData : undefined };
}

function asGone({ cid, entry }: FollowedRow): RowChange {
  const first = entry.initialWrite ?? (unpack(entry).message as RecordsWriteMessage);
  return { cid, entry: first, goneAt: timestampOf(Date.now() * 1000) };
}

export function createRefresher(copies: Copies) {
  const oneAtATime = createKeyedLock();
  const inTurn = <Result>({ did, origin }: FollowRow, work: () => Promise<Result>): Promise<Result> =>
    oneAtATime(`${did} ${origin}`, work);
  const fetching = createKeyedLock();

  /** What does not fit the site's share stays on the server, and is read from there. */
  async function keepLargeData(context: CallContext, follow: FollowRow): Promise<void> {
    for (const { cid, entry } of (await copies.rowsOf(follow)).filter(lacksData)) {
      const { bytes } = await copies.usageOf(follow.did, follow.origin);
      if (
        bytes + entry.descriptor.dataSize > FOLLOW_LIMITS.bytes ||
        !(await context.reach()).allows('read', placeOf(entry))
      )
        continue;
      const { data } = await readFromServers(context, follow.owner, {
        filter: { recordId: entry.recordId },
        protocolRole: follow.protocolRole,
      });
      if (!data || (await dataCidOf(data)) !== entry.descriptor.dataCid) continue;
      await inTurn(follow, async () => {
        const [current, held] = [await copies.find(follow), await copies.rowsOf(follow)];
        const row = held.find((other) => other.cid === cid && isPresent(other));
        if (current && row)
          await copies.save(current, held, [{ ...row, largeData: new Blob([data as BlobPart]) }]);
      });
    }
  }

  async function update(context: CallContext, wanted: FollowRow, recordId?: string): Promise<Status> {
    const { status, entries } = await fetchAll(context, wanted, recordId);
    await inTurn(wanted, async () => {
      // The user may have revoked the site meanwhile.
      await context.reach();
      const stored = await copies.find(wanted);
      const follow = { ...(stored ?? wanted), askedAt: Math.max(wanted.askedAt, stored?.askedAt ?? 0) };
      const held = await copies.rowsOf(follow);
      const byRecord = new Map(held.map((row) => [row.entry.recordId, row]));
      const shown = new Set(entries.map((entry) => entry.recordId));
      const wasAsked = ({ entry }: FollowedRow): boolean =>
        status !== OK || entry.recordId === (recordId ?? entry.recordId);
      const gone = held.filter((row) => isPresent(row) && wasAsked(row) && !shown.has(row.entry.recordId));
      const news = await Promise.all(
        entries.map((entry) => changeFor(context, follow, entry, byRecord.get(entry.recordId))),
      );
      if (status === OK || stored)
        await copies.save(follow, held, [...news.flatMap((change) => change ?? []), ...gone.map(asGone)]);
      if (status !== OK) await copies.drop(follow);
    });
    return status;
  }

  return {
    drop: (follow: FollowRow): Promise<void> => inTurn(follow, () => copies.drop(follow)),

    /** Resolves the server's verdict on the user's access, or nothing if it is away and there is a copy. */
    async refresh(context: CallContext, follow: FollowRow, recordId?: string): Promise<Status | undefined> {
      const { tasks } = context.services;
      try {
        // One at a time, so that an older answer never lands after a newer one.
        const status = await fetching(`${follow.did} ${follow.id}`, () => update(context, follow, recordId));
        // The download outlives the call that asked.
        const lasting = { ...context, call: { ...context.call, signal: tasks.signal } };
        void tasks.run('keep followed data', () =>
          fetching(`${follow.did} ${follow.id} data`, () => keepLargeData(lasting, follow)),
        );
        return status;
      } catch (error) {
        if (hasCode(error, 'unavailable') && (await copies.find(follow))) return undefined;
        throw error;
      }
    },
  };
}

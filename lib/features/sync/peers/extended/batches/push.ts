import { utf8Bytes } from '../../../../../base/bytes.ts';
import { openBytes } from '../../../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../../../base/errors.ts';
import { formatBytes } from '../../../../../base/format.ts';
import {
  LARGEST_MESSAGE,
  MOST_PUSHED,
  UNSEEN_VERSION,
  UPLOAD_PIECE,
} from '../../../../../protocols/dwn/extensions.ts';
import { hasLargeData, mayBeInitialWrite } from '../../../../../protocols/dwn/messages.ts';
import { LEAF_SIZE, sizeOf } from '../../../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply, UnopenedMessage } from '../../../../../protocols/dwn/types.ts';
import { hostOf } from '../../../../../protocols/dwn/wire/json-rpc.ts';
import { verdictOf } from '../../../../../protocols/dwn/wire/verdicts.ts';
import type { PeerContext } from '../../../context.ts';
import type { Outgoing } from '../../../tables.ts';
import type { Sender } from '../../peer.ts';
import { requireWithinLimit } from '../../stock/upload.ts';
import type { Calls, Entry } from './calls.ts';
import { uploadInPieces } from './upload.ts';

/** Other devices may edit a record again between two tries. */
const TRIES_AFTER_UNSEEN = 3;

interface Item {
  row: Outgoing;
  stored: UnopenedMessage;
  head: Entry['head'];
  headSize: number;
  /** Missing at first for an edit of large data, which often keeps the data that the server has. */
  data?: UnopenedMessage['data'];
  tries: number;
}

const dataSizeOf = ({ data }: Item): number => (data ? sizeOf(data) : 0);
const needsUpload = (item: Item): boolean => dataSizeOf(item) > LEAF_SIZE;

/** In order. An item whose data is uploaded in pieces is a batch by itself. */
function inBatches(items: Item[]): Item[][] {
  const batches: Item[][] = [];
  let room = 0;
  for (const item of items) {
    const size = needsUpload(item) ? Infinity : item.headSize + dataSizeOf(item);
    if (size > room) {
      batches.push([]);
      room = UPLOAD_PIECE;
    }
    batches.at(-1)?.push(item);
    room -= size;
  }
  return batches;
}

/** Sends the rows in batches. The next batch is read while those before it are under way. */
export async function pushAll(
  link: PeerContext,
  calls: Calls,
  rows: Outgoing[],
  sender: Sender,
): Promise<void> {
  const taken = new Set<string>();
  const underWay: Promise<void>[] = [];
  const failures: unknown[] = [];

  const fail = ({ row, stored }: Pick<Item, 'row' | 'stored'>, error: unknown): Promise<void> =>
    sender.settle(row, stored, { outcome: 'failed', error });

  async function isStillDue({ row, stored }: Pick<Item, 'row' | 'stored'>): Promise<boolean> {
    if (await sender.confirm(row, stored)) return true;
    await sender.settle(row, stored, { outcome: 'withdrawn' });
    return false;
  }

  async function itemOf(queued: Outgoing): Promise<Item | undefined> {
    const next = await sender.read(queued);
    if (!next || taken.has(next.row.cid)) return undefined;
    taken.add(next.row.cid);
    const { message, data } = next.stored;
    const head = { message, seen: sender.seenBy(next.row) };
    const headSize = utf8Bytes(JSON.stringify(head)).length;
    try {
      await requireWithinLimit(link, next.stored);
      if (headSize > LARGEST_MESSAGE) {
        const limit = formatBytes(LARGEST_MESSAGE);
        throw new WalletError(
          'tooLarge',
          `${hostOf(link.server)} takes no message whose tags and fields pass ${limit}.`,
        );
      }
    } catch (error) {
      return void (await fail(next, error));
    }
    const mayKeepData = hasLargeData(message) && !(await mayBeInitialWrite(message));
    return (await isStillDue(next))
      ? { ...next, head, headSize, data: mayKeepData ? undefined : data, tries: 0 }
      : undefined;
  }

  /** Settles the item, or gives it as it is to be sent again. */
  async function conclude(item: Item, status: Reply['status']): Promise<Item | undefined> {
    const { row, stored } = item;
    try {
      calls.requireJudged(status, stored.message);
      if (status.code === UNSEEN_VERSION) {
        // Without a key the other version cannot be fetched, so the row waits for the next unlock.
        if (!sender.canSign) return undefined;
        const seen = await sender.receiveServerVersion(row);
        if (item.tries >= TRIES_AFTER_UNSEEN)
          return void (await sender.settle(row, stored, {
            outcome: 'blocked',
            reason: 'Another device keeps changing it.',
          }));
        return (await isStillDue(item))
          ? { ...item, head: { ...item.head, seen }, tries: item.tries + 1 }
          : undefined;
      }
    } catch (error) {
      return void (await fail(item, error));
    }
    const verdict = verdictOf(status);
    if (verdict.outcome === 'needsData' && stored.data && !item.data) return { ...item, data: stored.data };
    return void (await sender.settle(row, stored, verdict));
  }

  async function statusesOf(batch: Item[], onSent: () => void): Promise<Reply['status'][]> {
    const [first] = batch;
    if (first?.data && needsUpload(first)) return [await uploadInPieces(calls, first.head, first.data)];
    const entries = await Promise.all(
      batch.map(async ({ head, data }) => ({ head, data: data && (await openBytes(data)) })),
    );
    const statuses = calls.push(entries);
    onSent();
    return statuses;
  }

  async function send(batch: Item[], onSent = (): void => {}): Promise<void> {
    let statuses: Reply['status'][];
    try {
      statuses = await statusesOf(batch, onSent);
    } catch (error) {
      // The first of these rejects where the server is away, and so spares the others a mark.
      for (const item of batch) await fail(item, error);
      return;
    }
    const results = await Promise.allSettled(
      batch.map((item, at) => conclude(item, statuses[at] as Reply['status'])),
    );
    const again = results.flatMap((result) => (result.status === 'fulfilled' ? (result.value ?? []) : []));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    for (const retry of inBatches(again)) await send(retry);
  }

  /** Resolves once the batch has left, so that the next cannot overtake it. */
  const start = (batch: Item[]): Promise<void> =>
    new Promise((hasLeft) => {
      underWay.push(
        send(batch, hasLeft)
          .catch((error: unknown) => void failures.push(error))
          .finally(hasLeft),
      );
    });

  try {
    for (let at = 0; at < rows.length && failures.length === 0; at += MOST_PUSHED) {
      await link.yieldToUser();
      const items = await Promise.all(rows.slice(at, at + MOST_PUSHED).map(itemOf));
      for (const batch of inBatches(items.flatMap((item) => item ?? []))) {
        // An upload is refused while its parent is still on the way.
        const window = batch.some(needsUpload) ? 1 : calls.window();
        while (underWay.length >= window) await underWay.shift();
        if (failures.length === 0) await start(batch);
      }
    }
  } finally {
    await Promise.all(underWay);
  }
  if (failures.length > 0) throw failures[0];
}

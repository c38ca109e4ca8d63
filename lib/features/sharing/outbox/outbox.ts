import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../../../base/errors.ts';
import { DAYS_A_MESSAGE_WAITS } from '../../../base/retention.ts';
import { DAY, SECOND, sleep } from '../../../base/time.ts';
import { isDelete, isWrite, mayBeInitialWrite } from '../../../protocols/dwn/messages.ts';
import type { SendReport } from '../../apps/dwn/types.ts';
import type { DeliveryRow, OutgoingMessage } from '../tables.ts';
import { type Answer, answerFrom, answerFromError } from './answers.ts';
import { requirePermission } from './attempt.ts';
import { newestOf, rowFor } from './rows.ts';
import { createSender, type SenderDependencies } from './sender.ts';
import { createDeliveryStore, type StoreDependencies } from './store.ts';

/** How long a site's call waits for the first try. */
const FIRST_TRY = 10 * SECOND;
const STOPPED = 'You stopped it.';

export type OutboxDependencies = SenderDependencies & StoreDependencies;

/** What sites have sent to other people, and what is still to be delivered. */
export function createOutbox(services: OutboxDependencies) {
  const { platform, tasks, vault } = services;
  const store = createDeliveryStore(services);
  const sender = createSender(services, store);

  async function firstTry(row: DeliveryRow): Promise<Answer | undefined> {
    const over = new AbortController();
    let first: Answer | undefined;
    const stopListening = sender.onTried(({ row: { did, id }, answer }) => {
      if (did !== row.did || id !== row.id) return;
      first = answer;
      over.abort();
    });
    await Promise.race([sender.deliver(row), sleep(FIRST_TRY, over.signal)]);
    over.abort();
    stopListening();
    return first;
  }

  /** `record.send` begins with the first write alone, so if that fails, the latest version has not arrived. */
  async function meantBy({
    context,
    entry: { message, data },
  }: SendReport): Promise<GenericMessage | undefined> {
    if (!isWrite(message) || data || !(await mayBeInitialWrite(message))) return undefined;
    return (await context.services.replica.latest(context.did, message.recordId))?.message ?? message;
  }

  /** A send without `queue` has one try, and the user sees what came of that too. */
  async function notePlainSend(report: SendReport): Promise<void> {
    const { context, target, entry, status, error } = report;
    if (!(isWrite(entry.message) || isDelete(entry.message))) return;
    const meant = await meantBy(report);
    if (meant && status) return;
    const row = await rowFor(context, target, meant ?? entry.message);
    const { outcome, reason } = status ? answerFrom(status, row.isDelete) : answerFromError(error);
    const notQueued = outcome === 'away' ? ' The app did not ask the wallet to keep trying.' : '';
    await store.change(row, (held) => {
      if (outcome === 'delivered') return { ...row, state: 'delivered' };
      if (held && held.state !== 'refused') return undefined;
      return { ...(held ?? row), state: 'refused', reason: `${reason}${notQueued}` };
    });
  }

  async function rowsTo(did: string, recordId: string, target: string): Promise<DeliveryRow[]> {
    return (await store.ofRecord(did, recordId)).filter((row) => row.target === target);
  }

  async function dropOldMessages(): Promise<void> {
    if (!(await vault.isUnlocked())) return;
    for (const row of await store.refused()) {
      if (!row.isKept || Date.now() - row.changedAt < DAYS_A_MESSAGE_WAITS * DAY) continue;
      await store.change(row, (held) => (held?.state === 'refused' ? { ...held, isKept: false } : undefined));
    }
  }
  platform.every('drop refused messages', 60, () => tasks.run('drop refused messages', dropOldMessages));

  return {
    store,
    // The send has happened, whether or not it can be noted.
    notePlainSend: (report: SendReport) => tasks.run('note a send', () => notePlainSend(report)),

    /** Stores the duty to deliver, and then waits for the first try. Resolves how the message stands. */
    async queue(row: DeliveryRow, content: Pick<OutgoingMessage, 'message' | 'firstWrite' | 'data'>) {
      await store.enqueue(row, content);
      const answer = await firstTry(row);
      return { row: (await store.get(row)) ?? row, answer };
    },

    /** For each DID, the newest version that was sent to it. */
    deliveriesOf: async (did: string, recordId: string): Promise<DeliveryRow[]> =>
      newestOf(await store.ofRecord(did, recordId)),

    /** The user's "Try again". It needs the site's permission, as any delivery does. */
    async retry(did: string, recordId: string, target: string): Promise<void> {
      const rows = (await rowsTo(did, recordId, target)).filter(({ isKept }) => isKept);
      if (rows.length === 0) throw new WalletError('invalidRequest', 'Send it again from the app.');
      for (const row of rows) await requirePermission(services, row);
      for (const row of rows) {
        const anew = { state: 'waiting', reason: undefined, lackingSince: undefined } as const;
        await store.change(row, (held) =>
          held?.state === 'refused' && held.isKept
            ? { ...held, ...anew, sentAt: Date.now() * 1000 }
            : undefined,
        );
      }
      await firstTry(rows.at(-1) as DeliveryRow);
    },

    /** Drops the copies that wait or were refused. */
    async stop(did: string, recordId: string, target: string): Promise<void> {
      for (const row of await rowsTo(did, recordId, target)) {
        await store.change(row, (held) => {
          if (held?.state === 'waiting') return { ...held, state: 'refused', reason: STOPPED, isKept: false };
          return held?.isKept ? { ...held, isKept: false } : undefined;
        });
      }
    },

    /** Takes a refusal off the list. */
    async dismiss(did: string, recordId: string, target: string): Promise<void> {
      await store.remove((await rowsTo(did, recordId, target)).filter(({ state }) => state === 'refused'));
    },

    /** For records that the user deletes: what has not arrived is erased, and so never sent. */
    async withdraw(did: string, recordIds: string[], withChildren: boolean): Promise<void> {
      const rows = (await store.undelivered(did)).filter(({ recordId, ancestors }) =>
        [recordId, ...(withChildren ? ancestors : [])].some((id) => recordIds.includes(id)),
      );
      if (rows.length > 0) await store.remove(rows);
    },

    /** How many records still have a copy here that can be delivered. */
    countKept: async (did: string): Promise<number> =>
      newestOf((await store.undelivered(did)).filter(({ isKept }) => isKept)).length,
  };
}

export type Outbox = ReturnType<typeof createOutbox>;

import { WalletError } from '../../../base/errors.ts';
import { formatBytes } from '../../../base/format.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { Keyring } from '../../vault/types.ts';
import type { DeliveryRow, OutgoingMessage, SharingDatabase } from '../tables.ts';

const WAITING_LIMITS = { messages: 10_000, bytes: 500_000_000 };
const ANNOUNCE_MILLISECONDS = 100;

export interface StoreDependencies {
  db: SharingDatabase;
  changes: Changes;
  tasks: Tasks;
  vault: Pick<Keyring, 'onLockChange'>;
}

type Key = Pick<DeliveryRow, 'did' | 'id'>;
const nameOf = ({ did, id }: Key): string => `${did} ${id}`;

/** The two tables, which change together. The rows that wait are also in memory while the wallet is unlocked. */
export function createDeliveryStore({ db, changes, tasks, vault }: StoreDependencies) {
  const { deliveries, outgoingMessages } = db;
  const lock = createKeyedLock();
  let cached: Map<string, DeliveryRow> | undefined;
  let isAnnouncing = false;

  vault.onLockChange(() =>
    lock('all', async () => {
      cached = undefined;
    }),
  );

  async function loadWaiting(): Promise<Map<string, DeliveryRow>> {
    cached ??= new Map(
      (await deliveries.where({ state: 'waiting' }).toArray()).map((row) => [nameOf(row), row]),
    );
    return cached;
  }

  function announce(): void {
    if (isAnnouncing) return;
    isAnnouncing = true;
    tasks.after('announce deliveries', ANNOUNCE_MILLISECONDS, () => {
      isAnnouncing = false;
      changes.emit('sharing');
      changes.emit('record');
    });
  }

  const startingWith = (did: string, start: string) =>
    deliveries.where(':id').between([did, start], [did, `${start}\uffff`]);
  const ofRecord = (did: string, recordId: string): Promise<DeliveryRow[]> =>
    startingWith(did, `${recordId} `).toArray();

  async function write(rows: DeliveryRow[], dropped: Key[], outgoing?: OutgoingMessage): Promise<void> {
    const waiting = await loadWaiting();
    const keysOf = (keys: Key[]) => keys.map(({ did, id }): [string, string] => [did, id]);
    await db.transaction('rw', deliveries, outgoingMessages, () =>
      Promise.all([
        deliveries.bulkPut(rows),
        deliveries.bulkDelete(keysOf(dropped)),
        outgoingMessages.bulkDelete(keysOf([...dropped, ...rows.filter(({ isKept }) => !isKept)])),
        outgoing && outgoingMessages.put(outgoing),
      ]),
    );
    for (const key of [...rows, ...dropped]) waiting.delete(nameOf(key));
    for (const row of rows) if (row.state === 'waiting') waiting.set(nameOf(row), row);
    announce();
  }

  /** Once a version has arrived, what became of older ones no longer matters. */
  async function put(row: DeliveryRow): Promise<void> {
    const others = row.state === 'delivered' ? await ofRecord(row.did, row.recordId) : [];
    const outdated = others.filter(
      ({ target, version, state }) => target === row.target && version < row.version && state !== 'waiting',
    );
    await write([row], outdated);
  }

  async function requireRoom({ origin, size }: DeliveryRow): Promise<void> {
    const held = [...(await loadWaiting()).values()].filter((row) => row.origin === origin);
    const { messages, bytes } = WAITING_LIMITS;
    if (held.length < messages && held.reduce((sum, row) => sum + row.size, size) <= bytes) return;
    throw new WalletError(
      'rateLimited',
      `A site may have ${messages.toLocaleString('en')} messages or ${formatBytes(bytes)} waiting for delivery.`,
    );
  }

  return {
    ofRecord,
    get: ({ did, id }: Key): Promise<DeliveryRow | undefined> => deliveries.get([did, id]),
    messageOf: ({ did, id }: Key): Promise<OutgoingMessage | undefined> => outgoingMessages.get([did, id]),
    waiting: (): Promise<DeliveryRow[]> => lock('all', async () => [...(await loadWaiting()).values()]),
    refused: (): Promise<DeliveryRow[]> => deliveries.where({ state: 'refused' }).toArray(),
    undelivered: async (did: string): Promise<DeliveryRow[]> =>
      (await deliveries.where('state').anyOf('waiting', 'refused').toArray()).filter(
        (row) => row.did === did,
      ),
    /** The ids of the records that were sent to anyone. It reads keys only. */
    sentRecords: async (did: string): Promise<string[]> => [
      ...new Set((await startingWith(did, '').primaryKeys()).map(([, id]) => id.slice(0, id.indexOf(' ')))),
    ],
    remove: (keys: Key[]): Promise<void> => lock('all', () => write([], keys)),

    /** A message that waits or has arrived stays as it is, so a call can be repeated. */
    enqueue: (row: DeliveryRow, content: Omit<OutgoingMessage, keyof Key>): Promise<void> =>
      lock('all', async () => {
        const { did, id } = row;
        const held = await deliveries.get([did, id]);
        if (held && held.state !== 'refused') return;
        await requireRoom(row);
        await write([{ ...row, isKept: true }], [], { ...content, did, id });
      }),

    /** `decide` gets the row as it is stored now, and returns nothing to leave it so. */
    change: ({ did, id }: Key, decide: (held?: DeliveryRow) => DeliveryRow | undefined): Promise<void> =>
      lock('all', async () => {
        const row = decide(await deliveries.get([did, id]));
        if (row) await put({ ...row, changedAt: Date.now() });
      }),
  };
}

export type DeliveryStore = ReturnType<typeof createDeliveryStore>;

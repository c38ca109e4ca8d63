import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Setting } from '../../runtime/database/settings.ts';
import type { KeyValueStore } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { type HeaderReading, readHeader, type VaultHeader } from './header.ts';
import { type VaultTables, vaultEntry } from './tables.ts';

const SECOND_COPY = 'vault.header';
const firstCopy = (db: Pick<VaultTables, 'vault'>): Setting<unknown> =>
  vaultEntry<unknown>(db, 'header', undefined);

export const HEADER_PROBLEMS = {
  missing: 'The wallet is not set up yet.',
  damaged: 'The stored vault is damaged. Open the wallet to mend it with your recovery phrase.',
  tooNew: 'This wallet was stored by a newer version of Bearer Wallet. Update the extension.',
};

export interface HeaderStore {
  read(): Promise<HeaderReading>;
  require(): Promise<VaultHeader>;
  write(header: VaultHeader): Promise<void>;
  erase(): Promise<void>;
}

/** A copy that cannot be read is damaged, which is for the header store to mend. */
export async function hasNewerHeader(db: VaultTables, local: KeyValueStore): Promise<boolean> {
  const copies = await Promise.allSettled([firstCopy(db).get(), local.get(SECOND_COPY)]);
  return copies.some((copy) => copy.status === 'fulfilled' && readHeader(copy.value).state === 'tooNew');
}

/** Replaces all of this device's ways to unlock, in the caller's transaction. The next start mends the second copy. */
export async function installHeader(table: VaultTables['vault'], header: VaultHeader): Promise<void> {
  await table.clear();
  await firstCopy({ vault: table }).set(header);
}

/** Keeps the header twice, in two of the browser's stores, and mends either copy from the other. */
export function createHeaderStore(db: VaultTables, local: KeyValueStore, tasks: Tasks): HeaderStore {
  const inTurn = createKeyedLock();
  const first = firstCopy(db);
  const second: Setting<unknown> = {
    get: () => local.get(SECOND_COPY),
    set: (value) => local.set(SECOND_COPY, value),
  };
  let known: HeaderReading | undefined;

  async function replace(copy: Setting<unknown>, header: VaultHeader): Promise<void> {
    const stored = await copy.get();
    const reading = readHeader(stored);
    if (reading.state === 'sound' && reading.header.checksum === header.checksum) return;
    if (reading.state === 'damaged')
      await db.vault.add({ key: `damaged/${crypto.randomUUID()}`, value: stored });
    await copy.set(header);
  }

  const mend = (copy: Setting<unknown>, header: VaultHeader): Promise<void> =>
    tasks.run('mend a copy of the vault header', () => replace(copy, header));

  async function load(): Promise<HeaderReading> {
    const readings = [await first.get(), await second.get()].map(readHeader);
    if (readings.some(({ state }) => state === 'tooNew')) return { state: 'tooNew' };
    const [header] = readings
      .flatMap((reading) => (reading.state === 'sound' ? [reading.header] : []))
      .sort((one, other) => other.revision - one.revision);
    if (header) {
      // A full disk must not keep the user from the sound copy.
      await Promise.all([mend(first, header), mend(second, header)]);
      return { state: 'sound', header };
    }
    const hasRemains =
      readings.some(({ state }) => state === 'damaged') || (await db.wrappedKeys.count()) > 0;
    return { state: hasRemains ? 'damaged' : 'missing' };
  }

  const read = (): Promise<HeaderReading> => inTurn('header', async () => (known ??= await load()));

  return {
    read,

    async require() {
      const reading = await read();
      if (reading.state === 'sound') return reading.header;
      throw new WalletError('unavailable', HEADER_PROBLEMS[reading.state]);
    },

    write: (header) =>
      inTurn('header', async () => {
        await replace(first, header);
        known = { state: 'sound', header };
        // The change has taken effect by now. The next start brings a copy that lags up to date.
        await mend(second, header);
      }),

    erase: () =>
      inTurn('header', async () => {
        known = undefined;
        await db.wrappedKeys.clear();
        await local.remove(SECOND_COPY);
        await db.vault.clear();
      }),
  };
}

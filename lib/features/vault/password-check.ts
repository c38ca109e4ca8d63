import { WalletError } from '../../base/errors.ts';
import { formatCount } from '../../base/format.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { MINUTE, SECOND } from '../../base/time.ts';
import type { HeaderStore } from './header-store.ts';
import { unwrapWithPassword } from './password-wrap.ts';
import { type VaultTables, vaultEntry } from './tables.ts';

const FREE_TRIES = 2;
const LONGEST_DELAY = 15 * MINUTE;
const NO_FAILURES = { count: 0, lastAt: 0 };

export interface PasswordCheck {
  /** The data key, for the right password. */
  check(password: string): Promise<Uint8Array>;
  /** When the next try will be taken. */
  retryAt(): Promise<number>;
  forgetFailures(): Promise<void>;
}

function delayAfter(failures: number): number {
  return failures <= FREE_TRIES ? 0 : Math.min(LONGEST_DELAY, 2 ** (failures - FREE_TRIES) * SECOND);
}

function describeWait(milliseconds: number): string {
  return milliseconds > MINUTE
    ? formatCount(Math.ceil(milliseconds / MINUTE), 'minute')
    : formatCount(Math.ceil(milliseconds / SECOND), 'second');
}

/** Checks passwords one at a time, with a delay that grows with each wrong one and outlasts restarts. */
export function createPasswordCheck(db: VaultTables, headers: HeaderStore): PasswordCheck {
  const failures = vaultEntry(db, 'passwordFailures', NO_FAILURES);
  const inTurn = createKeyedLock();
  const forgetFailures = (): Promise<void> => failures.set(NO_FAILURES);

  async function retryAt(): Promise<number> {
    const { count, lastAt } = await failures.get();
    // A clock that was set back must not shut the user out until it catches up.
    return lastAt > Date.now() ? 0 : lastAt + delayAfter(count);
  }

  async function check(password: string): Promise<Uint8Array> {
    const header = await headers.require();
    const wait = (await retryAt()) - Date.now();
    if (wait > 0) {
      throw new WalletError('rateLimited', `Too many wrong passwords. Try again in ${describeWait(wait)}.`);
    }
    // Counted first, so that stopping the worker during the check gives no free try.
    const count = (await failures.get()).count + 1;
    await failures.set({ count, lastAt: Date.now() });
    const dataKey = await unwrapWithPassword(header.password, password);
    await failures.set(dataKey ? NO_FAILURES : { count, lastAt: Date.now() });
    if (!dataKey) throw new WalletError('forbidden', 'Wrong password.');
    return dataKey;
  }

  return {
    forgetFailures,
    retryAt: () => inTurn('password', retryAt),
    check: (password) => inTurn('password', () => check(password)),
  };
}

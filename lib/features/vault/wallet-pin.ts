import { utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { formatCount } from '../../base/format.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { KeyValueStore } from '../../runtime/platform/types.ts';
import { decrypt, encrypt, importAesKey } from './cipher.ts';
import { type Cost, type PasswordWrap, unwrapWithPassword, wrapWithPassword } from './password-wrap.ts';
import { type VaultTables, vaultEntry } from './tables.ts';

const SESSION_KEY = 'vault.pin';
const LABEL = 'wallet PIN';
const TRIES = 5;

// No cost makes a million guesses hard. The count of tries is the defence, so the check may be quick.
const PIN_COST: Cost = { memoryKiB: 19 * 1024, passes: 2, lanes: 1 };

/** `needsPassword`: after a browser restart or five wrong tries, until the password is given. */
export type PinState = 'none' | 'ready' | 'needsPassword';

export interface WalletPin {
  state(): Promise<PinState>;
  set(pin: string, dataKey: Uint8Array): Promise<void>;
  remove(): Promise<void>;
  /** Makes a PIN that is set usable, with all its tries. */
  arm(dataKey: Uint8Array): Promise<void>;
  /** The data key, for the right PIN. */
  check(pin: string): Promise<Uint8Array>;
}

const digitsOf = (typed: string): string => typed.normalize('NFKC').replace(/\s/g, '');

export const looksLikePin = (typed: string): boolean => /^\d{6}$/.test(digitsOf(typed));

export function parsePin(typed: string): string {
  if (!looksLikePin(typed)) throw new WalletError('invalidRequest', 'The wallet PIN has six digits.');
  return digitsOf(typed);
}

/** What the PIN unwraps is in the session store. The disk has it only under the data key itself. */
export function createWalletPin(db: VaultTables, session: KeyValueStore): WalletPin {
  const sealedWrap = vaultEntry<Uint8Array | undefined>(db, 'pin', undefined);
  const inTurn = createKeyedLock();

  async function armed(): Promise<{ wrap: PasswordWrap; triesLeft: number } | undefined> {
    const entry = await session.get<{ wrap: PasswordWrap; triesLeft: number }>(SESSION_KEY);
    return entry && entry.triesLeft > 0 ? entry : undefined;
  }

  async function arm(dataKey: Uint8Array): Promise<void> {
    const sealed = await sealedWrap.get();
    const json = sealed && (await decrypt(await importAesKey(dataKey), LABEL, sealed));
    if (json) await session.set(SESSION_KEY, { wrap: JSON.parse(utf8Text(json)), triesLeft: TRIES });
  }

  async function check(pin: string): Promise<Uint8Array> {
    const entry = await armed();
    if (!entry) throw new WalletError('forbidden', 'The wallet PIN cannot be used now. Enter your password.');
    const triesLeft = entry.triesLeft - 1;
    await session.set(SESSION_KEY, { ...entry, triesLeft });
    const dataKey = await unwrapWithPassword(entry.wrap, pin);
    if (dataKey) {
      await session.set(SESSION_KEY, { ...entry, triesLeft: TRIES });
      return dataKey;
    }
    if (triesLeft > 0)
      throw new WalletError('forbidden', `Wrong PIN. ${formatCount(triesLeft, 'try', 'tries')} left.`);
    await session.remove(SESSION_KEY);
    throw new WalletError('forbidden', 'Wrong PIN five times. Enter your password.');
  }

  return {
    arm: (dataKey) => inTurn('pin', () => arm(dataKey)),
    check: (typed) => inTurn('pin', () => check(parsePin(typed))),

    state: () =>
      inTurn('pin', async () => {
        if (!(await sealedWrap.get())) return 'none';
        return (await armed()) ? 'ready' : 'needsPassword';
      }),

    set: (typed, dataKey) =>
      inTurn('pin', async () => {
        const wrap = await wrapWithPassword(dataKey, parsePin(typed), PIN_COST);
        await sealedWrap.set(
          await encrypt(await importAesKey(dataKey), LABEL, utf8Bytes(JSON.stringify(wrap))),
        );
        await arm(dataKey);
      }),

    remove: () =>
      inTurn('pin', async () => {
        await session.remove(SESSION_KEY);
        await sealedWrap.set(undefined);
      }),
  };
}

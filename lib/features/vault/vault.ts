import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Database } from '../../runtime/database/open.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { dataKeyOf } from './derivation.ts';
import { createHeader, phraseIn, type VaultHeader } from './header.ts';
import { createHeaderStore, HEADER_PROBLEMS } from './header-store.ts';
import { createLockState } from './lock-state.ts';
import { createPasskey, type PasskeyRequest } from './passkey.ts';
import { createPasswordCheck } from './password-check.ts';
import { type Cost, checkNewPassword } from './password-wrap.ts';
import { parsePhrase } from './phrase.ts';
import { createSecrets } from './secrets.ts';
import type { VaultSettings, VaultTables } from './tables.ts';
import type { Keyring } from './types.ts';
import { createWalletPin, looksLikePin, parsePin } from './wallet-pin.ts';
import { fitsWrappedKeys } from './wrapped-keys.ts';

export interface VaultDependencies {
  db: Database & VaultTables & VaultSettings;
  platform: Platform;
  changes: Changes;
  tasks: Tasks;
}

export type Vault = ReturnType<typeof createVault>;

export function createVault({ db, platform, changes, tasks }: VaultDependencies) {
  const autoLockMinutes = db.setting['vault.autoLockMinutes'];
  const appInputMinutes = db.setting['vault.appInputMinutes'];
  const headers = createHeaderStore(db, platform.local, tasks);
  const lockState = createLockState(db, platform, tasks, autoLockMinutes);
  const passwords = createPasswordCheck(db, headers);
  const pin = createWalletPin(db, platform.session);
  const passkey = createPasskey(db);
  const secrets = createSecrets(db, headers, lockState);
  const inTurn = createKeyedLock();

  lockState.onChange(() => changes.emit('vault'));

  /** One change at a time. A failure changes the status too: it may start a delay or use up the PIN. */
  const change = <Result>(work: () => Promise<Result>): Promise<Result> =>
    inTurn('vault', work).finally(() => changes.emit('vault'));

  async function checkPassword(password: string): Promise<Uint8Array> {
    const dataKey = await passwords.check(password);
    await pin.arm(dataKey);
    return dataKey;
  }

  async function checkPasswordOrPin(typed: string): Promise<Uint8Array> {
    const isPin = looksLikePin(typed) && (await pin.state()) !== 'none';
    return isPin ? pin.check(typed) : checkPassword(typed);
  }

  async function storePassword(phrase: string, password: string, cost?: Cost): Promise<void> {
    const [dataKey, reading] = await Promise.all([dataKeyOf(phrase), headers.read()]);
    const revision = reading.state === 'sound' ? reading.header.revision + 1 : 1;
    await headers.write(await createHeader({ phrase, dataKey, password, revision, cost }));
    await passwords.forgetFailures();
    await pin.arm(dataKey);
    await lockState.open(dataKey);
  }

  async function isOwnKey(dataKey: Uint8Array): Promise<boolean> {
    const reading = await headers.read();
    if (reading.state === 'damaged') return fitsWrappedKeys(db, dataKey);
    if (reading.state === 'sound') return (await phraseIn(reading.header, dataKey)) !== undefined;
    throw new WalletError('unavailable', HEADER_PROBLEMS[reading.state]);
  }

  const keyring: Keyring = {
    ...secrets,
    isSetUp: async () => (await headers.read()).state !== 'missing',
    isUnlocked: async () => (await lockState.current()) !== undefined,
    onLockChange: lockState.onChange,
    requirePassword: (password) => change(async () => void (await checkPassword(password))),
    requireConfirmation: (typed) => change(async () => void (await checkPasswordOrPin(typed))),
  };

  return {
    ...keyring,
    phrase: secrets.phrase,
    lock: lockState.lock,
    noteActivity: lockState.noteActivity,
    noteAppInput: async () => lockState.noteAppInput(await appInputMinutes.get()),

    async status() {
      const { state } = await headers.read();
      if (state !== 'sound') return { state };
      return {
        state: (await keyring.isUnlocked()) ? ('unlocked' as const) : ('locked' as const),
        retryAt: await passwords.retryAt(),
        pin: await pin.state(),
        passkey: await passkey.request(),
        autoLockMinutes: await autoLockMinutes.get(),
        appInputMinutes: await appInputMinutes.get(),
      };
    },

    /** Makes the vault and leaves it unlocked. */
    create: (options: { phrase: string; password: string; cost?: Cost }) =>
      change(async () => {
        if (await keyring.isSetUp()) throw new WalletError('forbidden', 'This wallet is already set up.');
        await storePassword(parsePhrase(options.phrase), options.password, options.cost);
      }),

    /** What a backup file needs. */
    exportHeader: (password: string) =>
      change(async () => ({ dataKey: await checkPassword(password), header: await headers.require() })),

    /**
     * The header that a wallet is to have once it has loaded a backup file. A password that was just chosen
     * wins. Otherwise the one in this browser does, since the file's may be long forgotten.
     */
    headerAfterLoading: (
      file: VaultHeader,
      dataKey: Uint8Array,
      chosen?: { phrase: string; password: string },
    ) =>
      change(async (): Promise<VaultHeader> => {
        if ((await keyring.isSetUp()) && !(await isOwnKey(dataKey))) {
          throw new WalletError(
            'forbidden',
            'This is the backup of another wallet than the one in this browser.',
          );
        }
        const reading = await headers.read();
        const present = reading.state === 'sound' ? reading.header : undefined;
        if (!chosen) return present ?? file;
        return createHeader({ ...chosen, dataKey, revision: (present?.revision ?? 0) + 1 });
      }),

    /** For a setup that the user gives up. */
    erase: () =>
      change(async () => {
        await lockState.lock();
        await pin.remove();
        // Nothing could open these rows again.
        for (const table of db.rowCiphers.keys()) await db.table(table).clear();
        await headers.erase();
      }),

    unlock: (passwordOrPin: string) =>
      change(async () => lockState.open(await checkPasswordOrPin(passwordOrPin))),
    unlockWithPasskey: (prfOutput: string) =>
      change(async () => lockState.open(await passkey.check(prfOutput))),

    changePassword: (current: string, next: string) =>
      change(async () => {
        checkNewPassword(next);
        await checkPassword(current);
        await storePassword(await secrets.phrase(), next);
      }),

    /** For a forgotten password or a damaged vault. Everything that is stored stays. */
    resetPassword: (typedPhrase: string, password: string) =>
      change(async () => {
        const phrase = parsePhrase(typedPhrase);
        if (!(await isOwnKey(await dataKeyOf(phrase)))) {
          throw new WalletError('forbidden', 'This is the recovery phrase of another wallet.');
        }
        await storePassword(phrase, password);
      }),

    setPin: (typed: string, password: string) =>
      change(async () => pin.set(parsePin(typed), await checkPassword(password))),
    removePin: () => change(pin.remove),

    setPasskey: (request: PasskeyRequest, prfOutput: string, password: string) =>
      change(async () => passkey.set(request, prfOutput, await checkPassword(password))),
    removePasskey: () => change(passkey.remove),

    setAppInputBound: (minutes: number) =>
      change(async () => {
        await appInputMinutes.set(minutes);
        await lockState.noteActivity();
      }),

    setAutoLock: (minutes: number) =>
      change(async () => {
        await autoLockMinutes.set(minutes);
        await lockState.noteActivity();
      }),
  };
}

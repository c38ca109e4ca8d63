import { explain, hasCode, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { SECOND } from '../../base/time.ts';
import { readServerInfo, type ServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import { isRefusal } from '../../protocols/dwn/wire/server-refusal.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Identities } from '../identities/identities.ts';
import { cleanName } from '../identities/profile.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import { readAddress } from '../sync/servers/invitations.ts';
import type { Sync } from '../sync/sync.ts';
import { generatePhrase, readPhrase } from '../vault/phrase.ts';
import { type VaultTables, vaultEntry } from '../vault/tables.ts';
import type { Vault } from '../vault/vault.ts';
import type { RestoreOptions, Restorer } from './restore.ts';

export interface SetupChoices extends RestoreOptions {
  name: string;
  relays: string[];
}

interface SetupProgress {
  kind: 'create' | 'restore';
  step: 'phrase' | 'servers' | 'working' | 'nothingFound';
  /** The vault is older than this setup: the browser lost the database, and kept the vault's second copy. */
  isSalvage?: boolean;
  /** The words that confirm a new phrase, counted from 1. */
  positions?: number[];
  choices?: SetupChoices;
  /** With `nothingFound`: the server serves only those whom its operator has let in. */
  isServerPrivate?: boolean;
  /** Why the last try to finish failed. */
  problem?: string;
}

export interface SetupStatus extends SetupProgress {
  defaultRelays: string[];
  canStartOver: boolean;
}

export interface SetupDependencies {
  db: VaultTables;
  platform: Pick<Platform, 'stayAwake'>;
  changes: Changes;
  tasks: Tasks;
  vault: Vault;
  resolver: Pick<WalletResolver, 'relays' | 'serverRelays'>;
  identities: Identities;
  sync: Pick<Sync, 'registrar'>;
}

/** A server that is slow or down keeps nobody from setting up. */
const SERVER_PATIENCE = 5 * SECOND;

const SALVAGE: SetupProgress = { kind: 'restore', step: 'servers', isSalvage: true };

/** One word from each third of the phrase. */
const pickPositions = (): number[] => [1, 5, 9].map((first) => first + Math.floor(Math.random() * 4));

/** Takes a new wallet to its first identity. Each step is stored before it is acted on, so it resumes. */
export function createSetup(
  { db, platform, changes, tasks, vault, resolver, identities, sync }: SetupDependencies,
  restorer: Restorer,
) {
  const stored = vaultEntry<SetupProgress | undefined>(db, 'setup', undefined);
  const { invitations } = sync.registrar;
  const lock = createKeyedLock();
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => lock('setup', work);

  async function save(progress: SetupProgress | undefined): Promise<void> {
    await stored.set(progress);
    changes.emit('vault');
  }

  /** Undefined once the wallet is ready. */
  async function status(): Promise<SetupStatus | undefined> {
    const [progress, hasIdentity] = [await stored.get(), (await identities.list()).length > 0];
    if (!progress && hasIdentity) return undefined;
    const current = progress ?? SALVAGE;
    const canStartOver = !current.isSalvage && !hasIdentity && current.step !== 'working';
    return { ...current, canStartOver, defaultRelays: await resolver.relays.chosen() };
  }

  async function at(...steps: SetupProgress['step'][]): Promise<SetupProgress> {
    const current = await status();
    if (!current || !steps.includes(current.step)) {
      throw new WalletError('invalidRequest', 'This step of the setup is over.');
    }
    const { kind, step, isSalvage, positions, choices } = current;
    return { kind, step, isSalvage, positions, choices };
  }

  const begin = (progress: SetupProgress, phrase: string, password: string): Promise<void> =>
    inTurn(async () => {
      if (await vault.isSetUp()) throw new WalletError('forbidden', 'This wallet is already set up.');
      await stored.set(progress);
      await vault.create({ phrase, password });
    });

  /** A restore can do without the server. A new identity would publish its address, so it must answer. */
  async function meetServer(server: string, { kind }: SetupProgress): Promise<ServerInfo | undefined> {
    try {
      const info = await readServerInfo(server, { timeout: SERVER_PATIENCE, signal: tasks.signal });
      await resolver.serverRelays.note(server, info.didRelay);
      return info;
    } catch (error) {
      if (isRefusal(error, 'rateLimited') || !hasCode(error, 'unavailable')) throw error;
      if (kind === 'restore') return undefined;
      throw new WalletError(
        'unavailable',
        `${explain(error)} Check the address, or leave it empty and add the server later.`,
      );
    }
  }

  async function joinPrivateServer(server: string): Promise<void> {
    await invitations.join(await identities.didAt(0), server, tasks.signal).catch((error: unknown) => {
      if (!isRefusal(error, 'notInvited', 'invitationInvalid')) throw error;
      const wayOn = 'Paste it as the backup server, or leave that empty and add the server later.';
      throw new WalletError('forbidden', `${error.message} ${wayOn}`);
    });
  }

  /** Resolves to the next step, if there is one. */
  async function addIdentities(
    progress: SetupProgress,
    choices: SetupChoices,
  ): Promise<SetupProgress | undefined> {
    const { name, server } = choices;
    const info = server ? await meetServer(server, progress) : undefined;
    if (progress.kind === 'restore') {
      // It uses up no invitation: an identity with data on the server is a member already.
      const restore = (): Promise<boolean> => restorer.restore(choices);
      const isFound = await (server ? resolver.serverRelays.including(server, restore) : restore());
      return isFound ? undefined : { ...progress, step: 'nothingFound', isServerPrivate: info?.private };
    }
    if (server && info?.private) await joinPrivateServer(server);
    await identities.create({ name, servers: server ? [server] : [], requestId: 'setup' });
    return undefined;
  }

  async function work(): Promise<void> {
    const progress = (await vault.isUnlocked()) ? await stored.get() : undefined;
    if (progress?.step !== 'working' || !progress.choices) return;
    const next = await addIdentities(progress, progress.choices).catch((error): SetupProgress => {
      tasks.report('finish the setup', error);
      return { ...progress, step: 'servers', problem: explain(error) };
    });
    await save(next);
  }

  const resume = (): Promise<void> => platform.stayAwake(inTurn(work));
  const resumeSoon = (): void => void tasks.run('resume the setup', resume);
  vault.onLockChange(resumeSoon);
  resumeSoon();

  return {
    status,
    /** Resolves when no step is at work. */
    settled: resume,

    create: (password: string) =>
      begin({ kind: 'create', step: 'phrase', positions: pickPositions() }, generatePhrase(), password),
    restore: (phrase: string, password: string) =>
      begin({ kind: 'restore', step: 'servers' }, phrase, password),

    /** Without the password, and so only until it is confirmed. */
    async newPhrase(): Promise<{ phrase: string; positions: number[] }> {
      const { positions = [] } = await at('phrase');
      return { positions, phrase: await vault.phrase() };
    },

    confirmPhrase: (typed: string[]) =>
      inTurn(async () => {
        const { positions = [] } = await at('phrase');
        const words = (await vault.phrase()).split(' ');
        const wrong = positions.find(
          (position, index) => readPhrase(typed[index] ?? '').words.join() !== words[position - 1],
        );
        if (wrong) throw new WalletError('invalidRequest', `That is not word ${wrong} of your phrase.`);
        await save({ kind: 'create', step: 'servers' });
      }),

    /** Resolves once the choices are stored. The status tells how it ends. */
    finish: (typed: SetupChoices) =>
      inTurn(async () => {
        const progress = await at('servers', 'nothingFound');
        const { server, invitation } = typed.server?.trim()
          ? readAddress(typed.server)
          : { server: undefined };
        const choices = { ...typed, name: cleanName(typed.name), server };
        await resolver.relays.set(choices.relays);
        if (server && invitation) await invitations.keep(server, invitation);
        await save({ ...progress, step: 'working', choices });
        resumeSoon();
      }),

    changeServers: () => inTurn(async () => save({ ...(await at('nothingFound')), step: 'servers' })),

    continueEmpty: () =>
      inTurn(async () => {
        await restorer.adoptFirst((await at('nothingFound')).choices?.server);
        await save(undefined);
      }),

    startOver: () =>
      inTurn(async () => {
        if (!(await status())?.canStartOver)
          throw new WalletError('forbidden', 'This wallet is already in use.');
        await vault.erase();
      }),
  };
}

import { createKeyedLock } from '../../base/locks.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import {
  adoptFaded,
  adoptPublished,
  adoptSingleKey,
  applySnapshot,
  lookUpIndex,
  takeSnapshot,
} from './adoption.ts';
import type { IdentityContext } from './context.ts';
import { createIdentity } from './creation.ts';
import { type Derivation, deriveDocument } from './derivation.ts';
import { toDetails, toIdentity } from './details.ts';
import { createEditor } from './editor.ts';
import { exportIdentity } from './exporting.ts';
import type { IdentityVault } from './identity-keys.ts';
import { type ImportOptions, importIdentity, previewImport } from './importing.ts';
import { createPublisher } from './publisher.ts';
import { releaseIdentity } from './removal.ts';
import { createSigners } from './signers.ts';
import { createIdentityStore } from './store.ts';
import type { IdentitySettings, IdentityTables } from './tables.ts';
import type { Identity, IdentityDirectory } from './types.ts';
import type { WalletResolver } from './wallet-resolver.ts';

export interface IdentitiesDependencies {
  db: IdentityTables & IdentitySettings;
  platform: Pick<Platform, 'every' | 'stayAwake'>;
  changes: Changes;
  tasks: Tasks;
  vault: IdentityVault;
  resolver: WalletResolver;
}

export function createIdentities({ db, platform, changes, tasks, vault, resolver }: IdentitiesDependencies) {
  const store = createIdentityStore(db, changes);
  const context: IdentityContext = {
    store,
    vault,
    resolver,
    publisher: createPublisher({ store, vault, resolver, platform, tasks }),
    activeDid: db.setting['identity.active'],
  };
  const editor = createEditor(context);
  const lock = createKeyedLock();

  async function active(): Promise<Identity | undefined> {
    const did = await context.activeDid.get();
    const row = (did && (await store.find(did))) || (await store.list())[0];
    return row && toIdentity(row);
  }

  const activeServers = async (): Promise<string[]> => (await active())?.servers ?? [];

  const directory: IdentityDirectory = {
    active,
    onChange: store.onChange,
    setServers: editor.setServers,
    list: async () => (await store.list()).map(toIdentity),
    get: (did) => store.find(did).then((row) => row && toIdentity(row)),
    create: (options) =>
      lock('create', async () => {
        const servers = options.servers ?? (await activeServers());
        return toIdentity(await createIdentity(context, { ...options, servers }));
      }),
    signer: createSigners(context),
    async encryptionKey(did) {
      const { id, keyId } = (await store.require(did)).encryptionKey;
      return { keyId: id, privateKey: await vault.keys.exportKey(keyId) };
    },
  };

  return {
    ...editor,
    ...directory,
    publishNow: context.publisher.publishNow,
    async select(did: string): Promise<void> {
      await context.activeDid.set((await store.require(did)).did);
      changes.emit('identity');
    },
    details: (did: string) => store.find(did).then((row) => row && toDetails(vault.keys, row)),
    previewImport: (text: string) => previewImport(context, text),
    import: async (options: ImportOptions) =>
      toIdentity(await importIdentity(context, { ...options, servers: await activeServers() })),
    export: (did: string) => exportIdentity(context, did),
    release: (did: string) => releaseIdentity(context, did),
    didAt: async (index: number, kind: Partial<Derivation> = {}) =>
      (await deriveDocument(vault, index, kind)).document.id,
    adoptSingleKey: (derivation: Derivation, name: string) =>
      adoptSingleKey(context, derivation, name).then(toIdentity),
    lookUp: (index: number) => lookUpIndex(context, index),
    adoptPublished: (index: number, name: string) =>
      adoptPublished(context, index, name).then((row) => row && toIdentity(row)),
    adoptFaded: (index: number, name: string, servers: string[]) =>
      adoptFaded(context, index, name, servers).then(toIdentity),
    snapshot: (did: string) => takeSnapshot(context, did),
    applySnapshot: (snapshot: unknown) => applySnapshot(context, snapshot).then(toIdentity),
  };
}

export type Identities = ReturnType<typeof createIdentities>;

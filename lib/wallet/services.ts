import { createEmitter } from '../base/emitter.ts';
import { createSiteDwn } from '../features/apps/dwn/site-dwn.ts';
import { createConnections } from '../features/apps/permissions/connections.ts';
import { createRelayConnect } from '../features/apps/relay-connect/relay-connect.ts';
import { createCredentials } from '../features/credentials/credentials.ts';
import { createIdentities } from '../features/identities/identities.ts';
import { createWalletResolver } from '../features/identities/wallet-resolver.ts';
import { createPayments } from '../features/payments/payments.ts';
import { createPrompts } from '../features/prompts/prompts.ts';
import { createRecovery } from '../features/recovery/recovery.ts';
import { createPrivateRecords } from '../features/replica/private-records.ts';
import { createRecordEncryption } from '../features/replica/record-encryption.ts';
import { createReplica } from '../features/replica/replica.ts';
import { createSync } from '../features/sync/sync.ts';
import { hasNewerHeader } from '../features/vault/header-store.ts';
import { createVault } from '../features/vault/vault.ts';
import { createDwnClient } from '../protocols/dwn/wire/dwn-client.ts';
import { refuseNewerContents } from '../runtime/database/version-guard.ts';
import type { Platform } from '../runtime/platform/types.ts';
import type { Database } from './database.ts';

/**
 * Wires the wallet. Each service declares the part of the layers above it that it uses, and registers
 * its listeners as it is created.
 */
export function createServices(db: Database, platform: Platform) {
  refuseNewerContents(db, (opening) => hasNewerHeader(opening, platform.local));
  const base = { db, platform, changes: createEmitter<string>() };
  const keys = { ...base, vault: createVault(base), resolver: createWalletResolver(base) };
  const dids = { ...keys, identities: createIdentities(keys) };
  const node = {
    ...dids,
    replica: createReplica(dids),
    encryption: createRecordEncryption(dids),
    dwnClient: createDwnClient(dids),
  };
  const data = { ...node, privateRecords: createPrivateRecords(node), sync: createSync(node) };
  const prompts = { ...data, prompts: createPrompts(data) };
  const sites = { ...prompts, connections: createConnections(prompts) };
  const claims = { ...sites, credentials: createCredentials(sites) };
  return {
    ...claims,
    recovery: createRecovery(data),
    siteDwn: createSiteDwn(sites),
    relayConnect: createRelayConnect(sites),
    payments: createPayments(claims),
  };
}

export type Services = ReturnType<typeof createServices>;

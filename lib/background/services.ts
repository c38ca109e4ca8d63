import { createApprovals } from '../approvals/approvals.ts';
import { createEmitter } from '../common/emitter.ts';
import { createRelayConnect } from '../connect/relay-connect.ts';
import { createPrivateRecords } from '../dwn/private-records.ts';
import { createRecordEncryption } from '../dwn/record-encryption.ts';
import { createReplica } from '../dwn/replica.ts';
import { createPayments } from '../exchanges/payments.ts';
import { createHolder } from '../holder/holder.ts';
import { createIdentities } from '../identities/identities.ts';
import { createWalletResolver } from '../identities/wallet-resolver.ts';
import { createConnections } from '../permissions/connections.ts';
import type { Platform } from '../platform/types.ts';
import { createRecovery } from '../recovery/recovery.ts';
import { createSiteDwn } from '../site-dwn/site-dwn.ts';
import { refuseNewerContents } from '../storage/version-guard.ts';
import { createDwnClient } from '../sync/dwn-client.ts';
import { createSync } from '../sync/sync.ts';
import { hasNewerHeader } from '../vault/header-store.ts';
import { createVault } from '../vault/vault.ts';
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
  const prompts = { ...data, approvals: createApprovals(data) };
  const sites = { ...prompts, connections: createConnections(prompts) };
  const claims = { ...sites, holder: createHolder(sites) };
  return {
    ...claims,
    recovery: createRecovery(data),
    siteDwn: createSiteDwn(sites),
    relayConnect: createRelayConnect(sites),
    payments: createPayments(claims),
  };
}

export type Services = ReturnType<typeof createServices>;

// The two ways in which an identity leaves the wallet.
import { WalletError } from '../../base/errors.ts';
import { createBearerDid, type PortableDid } from '../../protocols/did/bearer-did.ts';
import { resolvePacket } from '../../protocols/did/dht/signed-packet.ts';
import type { IdentityContext } from './context.ts';
import { heldKeyIds, recoverKeys } from './identity-keys.ts';
import { latestPacket } from './revisions.ts';

export async function exportIdentity({ store, vault }: IdentityContext, did: string): Promise<PortableDid> {
  const row = await store.require(did);
  await recoverKeys(vault, row.document, row.derivationIndex);
  const packet = latestPacket(row);
  const { versionId, types } = packet ? (await resolvePacket(did, packet)).didDocumentMetadata : {};
  const metadata = packet ? { published: !row.pending, versionId, types } : {};
  return createBearerDid(row.document, vault.keys, metadata).export();
}

export async function removeIdentity({ store, vault, indexes }: IdentityContext, did: string): Promise<void> {
  const row = await store.require(did);
  if (row.derivationIndex === 0) {
    throw new WalletError(
      'invalidRequest',
      'The first identity stays: recovery finds the others through it.',
    );
  }
  if (row.derivationIndex) await indexes.reserveBelow(row.derivationIndex + 1);
  await store.remove(did);
  // One key may have been imported under two DIDs.
  const others = await Promise.all((await store.list()).map((other) => heldKeyIds(vault.keys, other)));
  const stillUsed = new Set(others.flat());
  for (const keyId of await heldKeyIds(vault.keys, row)) {
    if (!stillUsed.has(keyId)) await vault.keys.removeKey(keyId);
  }
}

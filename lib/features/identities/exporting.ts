import { createBearerDid, type PortableDid } from '../../protocols/did/bearer-did.ts';
import { resolvePacket } from '../../protocols/did/dht/signed-packet.ts';
import type { IdentityContext } from './context.ts';
import { recoverKeys } from './identity-keys.ts';
import { latestPacket } from './revisions.ts';

export async function exportIdentity({ store, vault }: IdentityContext, did: string): Promise<PortableDid> {
  const row = await store.require(did);
  await recoverKeys(vault, row.document, row.derivationIndex);
  const packet = latestPacket(row);
  const { versionId, types } = packet ? (await resolvePacket(did, packet)).didDocumentMetadata : {};
  const metadata = packet ? { published: !row.pending, versionId, types } : {};
  return createBearerDid(row.document, vault.keys, metadata).export();
}

// An identity as the wallet's screens show it.
import { thumbprint } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { MAX_PACKET_BYTES, sequenceOf, sizeOf } from '../../protocols/did/dht/signed-packet.ts';
import { purposesOf, verificationMethods } from '../../protocols/did/document.ts';
import { didWebUrl, isDidWeb } from '../../protocols/did/methods/web.ts';
import { fragmentOf } from '../../protocols/did/syntax.ts';
import type { Purpose } from '../../protocols/did/types.ts';
import { isEssentialKey } from './identity-keys.ts';
import { latestPacket } from './revisions.ts';
import { hasEditableDocument, isReadableByServers } from './servers.ts';
import type { IdentityRow } from './tables.ts';
import type { Identity } from './types.ts';

export type PublishState = 'notNeeded' | 'waiting' | 'published' | 'failing' | 'deactivated';

export interface KeyDetails {
  name: string;
  curve: string;
  purposes: Purpose[];
  isHeld: boolean;
  isRemovable: boolean;
}

export interface IdentityDetails extends Identity, Pick<IdentityRow, 'publishedAt' | 'problem' | 'notice'> {
  state: PublishState;
  isEditable: boolean;
  isReadableByServers: boolean;
  keys: KeyDetails[];
  /** did:dht: the size of the packet, and its sequence number. */
  packet?: { size: number; limit: number; sequence: string };
  /** did:web: where the document is to be hosted. */
  hostedAt?: string;
}

export function publishStateOf({
  did,
  deactivated,
  problem,
  pending,
  packet,
  publishedAt,
}: IdentityRow): PublishState {
  if (deactivated) return 'deactivated';
  if (!hasEditableDocument(did)) return 'notNeeded';
  if (problem) return 'failing';
  return pending || !(packet || publishedAt) ? 'waiting' : 'published';
}

export function toIdentity(row: IdentityRow): Identity {
  const { did, name, picture, document, servers, derivationIndex, createdAt } = row;
  const published = isDidDht(did)
    ? row.packet !== undefined
    : !isDidWeb(did) || row.publishedAt !== undefined;
  return { did, name, picture, document, servers, derivationIndex, createdAt, published };
}

export async function toDetails(keyManager: KeyManager, row: IdentityRow): Promise<IdentityDetails> {
  const { did, document, publishedAt, problem, notice } = row;
  const packet = latestPacket(row);
  const isEditable = hasEditableDocument(did) && !row.deactivated;
  const keys = verificationMethods(document).map(async ({ id, type, publicKeyJwk: key }) => ({
    name: fragmentOf(id),
    curve: key?.crv ?? type,
    purposes: purposesOf(document, id),
    isHeld: key?.x !== undefined && (await keyManager.hasKey(await thumbprint(key))),
    isRemovable: isEditable && !(await isEssentialKey(keyManager, row, id)),
  }));
  return {
    ...toIdentity(row),
    publishedAt,
    problem,
    notice,
    isEditable,
    state: publishStateOf(row),
    isReadableByServers: isReadableByServers(document),
    keys: await Promise.all(keys),
    packet: packet
      ? { size: sizeOf(packet), limit: MAX_PACKET_BYTES, sequence: String(sequenceOf(packet)) }
      : undefined,
    hostedAt: isDidWeb(did) ? didWebUrl(did).href : undefined,
  };
}

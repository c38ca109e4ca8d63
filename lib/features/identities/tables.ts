import type { Table } from 'dexie';
import type { SignedPacket } from '../../protocols/did/dht/signed-packet.ts';
import type { CachedResolution } from '../../protocols/did/resolver.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import type { Identity } from './types.ts';

export const identitySchema = { identities: 'did', didCache: 'did, fetchedAt' };

/** A signed did:dht document that no relay has taken yet. */
export interface PendingPacket {
  packet: SignedPacket;
  /** The document before the unpublished edits, from which they can be made again on a newer one. */
  origin: DidDocument;
  /** Earlier pending packets, which a relay may have taken without our hearing of it. */
  replaces: SignedPacket[];
}

export interface IdentityRow extends Omit<Identity, 'published'> {
  requestId?: string;
  /** `id` is its DID URL, `keyId` its thumbprint. */
  encryptionKey: { id: string; keyId: string };
  /** How many keys were ever added, so that a removed key's slot is not used again. */
  addedKeys: number;
  /** did:dht: the newest packet that is known to have been on a relay. */
  packet?: SignedPacket;
  pending?: PendingPacket;
  deactivated?: boolean;
  /** When a relay last took the document, or its web host last served it. */
  publishedAt?: number;
  /** Why the last try failed. */
  problem?: string;
  /** Shown until the next edit. */
  notice?: string;
}

export interface IdentityTables {
  identities: Table<IdentityRow, string>;
  didCache: Table<CachedResolution & { did: string }, string>;
}

import { DEFAULT_CHECKS } from '../../protocols/did/checks.ts';
import { DEFAULT_RELAYS } from '../../protocols/did/dht/relays.ts';
import type { SignedPacket } from '../../protocols/did/dht/signed-packet.ts';
import type { CachedResolution } from '../../protocols/did/resolver.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, goingWithIdentity, identityIn, type TablesOf } from '../../runtime/database/table.ts';
import type { Identity } from './types.ts';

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

export const identityTables = {
  identities: defineTable<IdentityRow, string>({
    indexes: 'did',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: identityIn(({ did }) => did),
  }),
  /** Mostly other people's documents. */
  didCache: defineTable<CachedResolution & { did: string }, string>({
    indexes: 'did, fetchedAt',
    sealed: 'nothing',
    inBackup: false,
    durability: 'relaxed',
    belongsTo: goingWithIdentity(async (_, did) => [did]),
  }),
};

const choice = <Value>(fallback: Value) =>
  defineSetting({ fallback, inBackup: true, belongsTo: 'noIdentity' });

export const identitySettings = {
  /** Written by version 0.1.0, and no longer read. */
  'identity.nextIndex': choice(0),
  'identity.active': defineSetting<string | undefined>({
    fallback: undefined,
    inBackup: true,
    belongsTo: { without: (active, did) => (active === did ? undefined : active) },
  }),
  'resolver.relays': choice(DEFAULT_RELAYS),
  /** The backup servers that have said that they are relays too. */
  'resolver.serverRelays': choice<string[]>([]),
  'resolver.universalResolver': choice(''),
  'resolver.checks': choice(DEFAULT_CHECKS),
};

export type IdentityTables = TablesOf<typeof identityTables>;
export type IdentitySettings = SettingsOf<typeof identitySettings>;

import type { Curve, PrivateJwk } from '../../base/crypto/jwk.ts';
import type { Signer } from '../../base/crypto/signatures.ts';
import type { Subscribe } from '../../base/emitter.ts';
import type { DidDocument, Purpose } from '../../protocols/did/types.ts';

export type DidMethod = 'dht' | 'jwk' | 'key' | 'ion' | 'web';

/** All public, so it can be read while the wallet is locked. */
export interface Identity {
  did: string;
  name: string;
  /** A small image, as a data URL. */
  picture?: string;
  document: DidDocument;
  /** Its DWN servers, normalized: those in the document, or the user's choice where a method has no services. */
  servers: string[];
  /** Where its keys come from under the phrase. An imported identity has none. */
  derivationIndex?: number;
  createdAt: number;
  /** False until others can look it up. Servers refuse its messages until then. */
  published?: boolean;
}

export interface NewIdentity {
  name: string;
  method?: DidMethod;
  curve?: Curve;
  /** By default those of the active identity. */
  servers?: string[];
  /** For did:web: the host, and perhaps a path. */
  webAddress?: string;
  /** A second call with the same value gives the same identity, also after a restart. */
  requestId?: string;
}

/** What other services use of the user's identities. */
export interface IdentityDirectory {
  list(): Promise<Identity[]>;
  get(did: string): Promise<Identity | undefined>;
  /** The one that the screens show, and that pays. */
  active(): Promise<Identity | undefined>;
  create(options: NewIdentity): Promise<Identity>;
  /** Stores the list at once; the document is published in the background until that succeeds. */
  setServers(did: string, servers: string[]): Promise<void>;
  signer(did: string, purpose?: Purpose): Promise<Signer>;
  /** The secp256k1 root of the identity's record encryption. Every identity has one, published or not. */
  encryptionKey(did: string): Promise<{ keyId: string; privateKey: PrivateJwk }>;
  /** An identity was added, changed or removed, or its document was published. */
  onChange: Subscribe<{ did: string }>;
}

import type { AddressGuard } from '../../base/addresses.ts';
import type { PublicJwk } from '../../base/crypto/jwk.ts';

export type Purpose =
  'authentication' | 'assertionMethod' | 'keyAgreement' | 'capabilityInvocation' | 'capabilityDelegation';

export interface VerificationMethod {
  id: string;
  type: string;
  controller: string;
  publicKeyJwk?: PublicJwk;
  publicKeyMultibase?: string;
  publicKeyBase58?: string;
  publicKeyHex?: string;
  publicKeyBase64?: string;
  publicKeyPem?: string;
}

export interface Service {
  id: string;
  type: string | string[];
  serviceEndpoint: unknown;
  [property: string]: unknown;
}

export interface DidDocument extends Partial<Record<Purpose, (string | VerificationMethod)[]>> {
  '@context'?: unknown;
  id: string;
  controller?: string | string[];
  alsoKnownAs?: string[];
  verificationMethod?: VerificationMethod[];
  service?: Service[];
}

export interface ResolutionResult {
  didResolutionMetadata: { error?: string; errorMessage?: string; [property: string]: unknown };
  didDocument: DidDocument | null;
  didDocumentMetadata: { deactivated?: boolean; versionId?: string; [property: string]: unknown };
}

export interface ResolveOptions {
  /** Applied to an address that the DID itself names, such as a did:web host. */
  guard?: AddressGuard;
  /** Asks the network, whatever is cached or held locally. */
  fresh?: boolean;
}

export interface DidResolver {
  /** Never throws: a failure is in the result's metadata. */
  resolve(did: string, options?: ResolveOptions): Promise<ResolutionResult>;
}

import type { AddressGuard } from '../../../base/addresses.ts';
import type { JsonObject, Jwt } from '../../../base/crypto/jws.ts';
import type { Signer } from '../../../base/crypto/signatures.ts';
import type { DidResolver } from '../../did/types.ts';

/** JWT VC 1.1, VC 2.0 as JOSE, and SD-JWT VC. */
export type FormatName = 'jwt_vc_json' | 'vc+jwt' | 'dc+sd-jwt';

/** A claims path pointer of OpenID4VP: member names, array indexes, and null for every element. */
export type ClaimPath = (string | number | null)[];

export interface Credential {
  format: FormatName;
  /** The whole text, with the disclosures of an SD-JWT. */
  jwt: string;
  signed: Jwt;
  /** The credential as JSON: with the registered claims mapped back, or the disclosures put in place. */
  vc: JsonObject;
  /** For an SD-JWT, its `vct`. */
  types: string[];
  /** A DID or a web address. Empty where only a certificate names the issuer. */
  issuer: string;
  /** What the issuer calls itself. */
  issuerName?: string;
  subject?: string;
  /** What it says about its subject. */
  claims: JsonObject;
  validFrom?: number;
  validUntil?: number;
}

export interface Lookups {
  resolver: DidResolver;
  /** Applied to every address that the credential or its issuer names. */
  guard?: AddressGuard;
}

export interface PresentationRequest {
  audience: string;
  nonce: string;
  /** The claims to disclose, where the format lets the holder choose. */
  paths: ClaimPath[];
}

export interface CredentialQuery {
  /** Lists of types. The credential must have every type of one list. */
  types?: string[][];
  /** Each must be there, with one of its `values` if it has any. */
  claims?: { path: ClaimPath; values?: unknown[] }[];
}

export interface CredentialFormat {
  /** Checks the shape, but not the signature, dates or status. */
  decode(text: string, signed: Jwt): Credential;
  /** Checks the dates and the signature. Whether the issuer deserves trust is another question. */
  verify(credential: Credential, lookups: Lookups): Promise<void>;
  match(credential: Credential, query: CredentialQuery): boolean;
  /** The credential as a verifier will see it when these claims are asked for. */
  disclose(credential: Credential, paths: ClaimPath[]): Credential;
  /** `signer` is the subject's key, or the key that an SD-JWT is bound to. */
  present(credential: Credential, request: PresentationRequest, signer?: Signer): Promise<string>;
}

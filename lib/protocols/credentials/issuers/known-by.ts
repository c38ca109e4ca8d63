import type { Jws } from '../../../base/crypto/jws.ts';

export type KnownBy = 'did' | 'metadata' | 'certificate';

/** Where the issuer's key comes from. A certificate never speaks for a DID. */
export function issuerKnownBy({ issuer, signed }: { issuer: string; signed: Jws }): KnownBy {
  if (issuer.startsWith('did:')) return 'did';
  return signed.header.x5c ? 'certificate' : 'metadata';
}

import { WalletError } from '../../../base/errors.ts';
import { abbreviate } from '../../../base/text.ts';
import type { Credential } from '../formats/types.ts';
import { issuerKnownBy, type KnownBy } from './known-by.ts';

/** An issuer, or a certificate authority, that the user trusts. */
export interface TrustAnchor {
  kind: KnownBy;
  /** A DID, an issuer's web address, or a certificate in base 64. */
  value: string;
  name: string;
}

const withoutSlash = (address: string): string => (URL.parse(address)?.href ?? address).replace(/\/$/, '');

export async function readAnchor(given: string): Promise<TrustAnchor> {
  const text = given.replace(/\p{Cf}/gu, '').trim();
  if (/^did:[a-z0-9]+:[\w.:%-]+$/.test(text)) return { kind: 'did', value: text, name: abbreviate(text, 80) };
  if (/^https?:\/\/\S+$/i.test(text) && URL.parse(text)) {
    return { kind: 'metadata', value: withoutSlash(text), name: withoutSlash(text) };
  }
  const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END/g)];
  if (blocks.length > 1) {
    throw new WalletError('invalidRequest', `This holds ${blocks.length} certificates. Add one at a time.`);
  }
  const encoded = (blocks[0]?.[1] ?? text).replace(/\s+/g, '');
  if (!/^MI[\w+/]+=*$/.test(encoded)) {
    throw new WalletError('invalidRequest', "This is not a DID, an issuer's web address or a certificate.");
  }
  const { value, name } = (await import('../../../base/crypto/certificates.ts')).readCertificate(encoded);
  return { kind: 'certificate', value, name: abbreviate(name, 80) };
}

/** The anchor that vouches for the issuer of a credential whose signature has been checked. */
export async function findAnchor(
  credential: Pick<Credential, 'issuer' | 'signed'>,
  anchors: TrustAnchor[],
): Promise<TrustAnchor | undefined> {
  const { issuer, signed } = credential;
  const knownBy = issuerKnownBy(credential);
  const fitting = anchors.filter(({ kind }) => kind === knownBy);
  if (knownBy === 'did') return fitting.find(({ value }) => value === issuer);
  if (knownBy === 'metadata') return fitting.find(({ value }) => value === withoutSlash(issuer));
  for (const anchor of fitting) {
    const { chainsTo } = await import('../../../base/crypto/certificates.ts');
    if (await chainsTo(signed.header.x5c, anchor.value)) return anchor;
  }
  return undefined;
}

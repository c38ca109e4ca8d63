// Who sent a request, by the prefix of its client id.
import { fromBase64Url, sha256, toBase64Url } from '../../../base/bytes.ts';
import { type Jwt, requireSignature } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { abbreviate } from '../../../base/text.ts';
import { verifyDidSignature } from '../../did/verify.ts';
import type { Lookups } from '../formats/types.ts';
import { findAnchor, type TrustAnchor } from '../issuers/anchors.ts';

export interface Verifier {
  /** `address`: the request is not signed, so only the address that gets the answer is known. */
  knownBy: 'address' | 'did' | 'certificate';
  /** The DID that signed, or the host names in the certificate. */
  signedAs?: string;
  /** The name of the trust anchor that vouches for it. */
  trustedAs?: string;
}

export interface VerifierLookups extends Lookups {
  anchors: TrustAnchor[];
}

const refusal = (cause: string): WalletError =>
  new WalletError('invalidRequest', `The request is refused: ${cause}.`);

export function splitClientId(clientId: string): [prefix: string, name: string] {
  // The drafts gave a DID no prefix.
  if (clientId.startsWith('did:')) return ['decentralized_identifier', clientId];
  const [, prefix = '', name = clientId] = /^(\w+):(.*)$/s.exec(clientId) ?? [];
  return [prefix, name];
}

async function byDid(
  did: string,
  signed: Jwt,
  { resolver, guard, anchors }: VerifierLookups,
): Promise<Verifier> {
  if ((await verifyDidSignature(signed, resolver, { guard })) !== did) {
    throw refusal('it is signed by another DID than the one that it names');
  }
  return {
    knownBy: 'did',
    signedAs: did,
    trustedAs: (await findAnchor({ issuer: did, signed }, anchors))?.name,
  };
}

async function byCertificate(
  [prefix, name]: [string, string],
  signed: Jwt,
  answerTo: URL | undefined,
  { anchors }: VerifierLookups,
): Promise<Verifier> {
  const { x5c } = signed.header;
  const { key, hosts } = await (await import('../../../base/crypto/certificates.ts')).verifyChain(x5c);
  await requireSignature(signed, [key]);
  const trustedAs = (await findAnchor({ issuer: '', signed }, anchors))?.name;
  if (prefix === 'x509_hash') {
    const leaf = fromBase64Url(
      String((x5c as unknown[])[0])
        .replaceAll('+', '-')
        .replaceAll('/', '_'),
    );
    if (toBase64Url(await sha256(leaf)) !== name)
      throw refusal('its certificate is not the one that it names');
  } else if (!hosts.includes(name.toLowerCase())) throw refusal('its certificate is for another name');
  else if (answerTo && answerTo.hostname !== name.toLowerCase() && trustedAs === undefined) {
    throw refusal('its answer would go to another host than the one in its certificate');
  }
  return { knownBy: 'certificate', signedAs: hosts.join(', ') || undefined, trustedAs };
}

/** `answerTo` is missing where the browser hands the answer to the page. */
export async function identifyVerifier(
  clientId: string,
  signed: Jwt | undefined,
  answerTo: URL | undefined,
  lookups: VerifierLookups,
): Promise<Verifier> {
  const [prefix, name] = splitClientId(clientId);
  if (prefix === 'redirect_uri') {
    if (signed) throw refusal('it is signed, but names no key that could be checked');
    if (answerTo?.href !== URL.parse(name)?.href)
      throw refusal('its answer would go to another address than the one that it names');
    return { knownBy: 'address' };
  }
  if (!['decentralized_identifier', 'x509_san_dns', 'x509_hash'].includes(prefix)) {
    throw refusal(
      `the wallet cannot tell who “${abbreviate(clientId, 80)}” is, since it does not support that kind of client id`,
    );
  }
  if (!signed) throw refusal('it is not signed, though its client id says that it is');
  return prefix === 'decentralized_identifier'
    ? byDid(name, signed, lookups)
    : byCertificate([prefix, name], signed, answerTo, lookups);
}

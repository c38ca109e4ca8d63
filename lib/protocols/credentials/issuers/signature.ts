// Finds an issuer's key, by its DID, its `jwt-vc-issuer` metadata or an `x5c` chain, and checks a signature.
import * as v from 'valibot';
import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { type Jws, requireSignature } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { readJson, request } from '../../../base/http.ts';
import { validate } from '../../../base/validate.ts';
import { qualify, verificationMethods } from '../../did/document.ts';
import { keyOfMethod, resolveDocument } from '../../did/verify.ts';
import type { Lookups } from '../formats/types.ts';
import { issuerKnownBy } from './known-by.ts';

const LARGEST_METADATA = 200_000;
const KEY_SET = v.object({
  keys: v.pipe(v.array(v.looseObject({ kty: v.string(), kid: v.optional(v.string()) })), v.maxLength(100)),
});
const METADATA = v.object({
  issuer: v.string(),
  jwks: v.optional(KEY_SET),
  jwks_uri: v.optional(v.string()),
});

type Keys = (PublicJwk | undefined)[];

const refusal = (message: string): WalletError => new WalletError('invalidRequest', message);

async function didKeys({ header }: Jws, did: string, { resolver, guard }: Lookups): Promise<Keys> {
  if (/[/?#]/.test(did)) throw refusal('The issuer of the credential is not a plain DID.');
  // A header that names no key leaves every assertion key to be tried.
  const kid = typeof header.kid === 'string' && header.kid !== did ? qualify(did, header.kid) : undefined;
  if (kid && !kid.startsWith(`${did}#`))
    throw refusal('The credential is not signed with a key of its issuer.');
  const document = await resolveDocument(resolver, did, { guard });
  const methods = verificationMethods(document, 'assertionMethod');
  return Promise.all(methods.filter(({ id }) => !kid || qualify(did, id) === kid).map(keyOfMethod));
}

async function metadataKeys({ header }: Jws, issuer: string, { guard }: Lookups): Promise<Keys> {
  const url = URL.parse(issuer);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw refusal('The issuer is neither a DID nor a plain web address, so the wallet cannot find its key.');
  }
  async function fetchJson(address: string): Promise<unknown> {
    const response = await request(address, { guard });
    if (response.ok) return readJson(response, LARGEST_METADATA);
    throw new WalletError(
      'unavailable',
      `The issuer's keys could not be fetched (error ${response.status}).`,
    );
  }
  const address = `${url.origin}/.well-known/jwt-vc-issuer${url.pathname.replace(/\/$/, '')}`;
  const metadata = validate(METADATA, await fetchJson(address), "The issuer's metadata");
  if (metadata.issuer !== issuer) throw refusal("The issuer's metadata is that of another issuer.");
  const set = metadata.jwks ?? (metadata.jwks_uri && (await fetchJson(metadata.jwks_uri)));
  return validate(KEY_SET, set, "The issuer's key set").keys.filter(
    ({ kid, use }) => use !== 'enc' && (header.kid === undefined || kid === undefined || kid === header.kid),
  ) as unknown as Keys;
}

async function certificateKeys({ header }: Jws, issuer: string): Promise<Keys> {
  const { verifyChain } = await import('../../../base/crypto/certificates.ts');
  const { key, hosts, urls } = await verifyChain(header.x5c);
  if (issuer && !urls.includes(issuer) && !hosts.includes(URL.parse(issuer)?.hostname ?? '')) {
    throw refusal('The certificate is not in the name of the issuer.');
  }
  return [key];
}

const KEY_FINDERS = { did: didKeys, metadata: metadataKeys, certificate: certificateKeys };

/** Anyone can make a certificate in any name: for an `x5c` chain, this says nothing without a trust anchor. */
export async function verifyIssuerSignature(jws: Jws, issuer: string, lookups: Lookups): Promise<void> {
  const keys = await KEY_FINDERS[issuerKnownBy({ signed: jws, issuer })](jws, issuer, lookups);
  if (keys.length === 0) throw refusal(`${issuer} has no such signing key.`);
  await requireSignature(jws, keys);
}

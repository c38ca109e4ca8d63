// The IETF's Token Status List, which SD-JWT credentials use.
import * as v from 'valibot';
import { decodeJwt, type Jwt } from '../../base/crypto/jws.ts';
import { SECOND } from '../../base/time.ts';
import { validate } from '../../base/validate.ts';
import { listOf } from '../forms/schema.ts';
import type { Credential, Lookups } from './formats/types.ts';
import { issuerKnownBy } from './issuers/known-by.ts';
import { verifyIssuerSignature } from './issuers/signature.ts';
import { byteAt, fetchList, LARGEST_INDEX, type ListedStatus, unusable } from './packed-list.ts';

const REFERENCE = v.object({
  status_list: v.object({
    idx: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(LARGEST_INDEX)),
    uri: v.string(),
  }),
});
const LIST = v.object({
  sub: v.string(),
  exp: v.optional(v.number()),
  status_list: v.object({ bits: v.picklist([1, 2, 4, 8]), lst: v.string() }),
});
const STATUSES: ListedStatus[] = ['valid', 'revoked', 'suspended'];

/** The list's key must be found the same way as the credential's, so that no made-up certificate will do. */
async function verifyList(list: Jwt, credential: Credential, lookups: Lookups): Promise<void> {
  const isCertified = issuerKnownBy(credential) === 'certificate';
  const ownChain = credential.signed.header.x5c;
  const x5c = isCertified ? (list.header.x5c ?? ownChain) : undefined;
  if (isCertified) {
    const { chainsTo } = await import('../../base/crypto/certificates.ts');
    const links = await Promise.all(listOf(ownChain).map((one) => chainsTo(x5c, String(one))));
    if (!links.includes(true)) throw unusable("is not by the credential's issuer");
  }
  const signed = { ...list, header: { ...list.header, x5c } };
  await verifyIssuerSignature(signed, isCertified ? '' : credential.issuer, lookups);
}

export async function fetchTokenStatus(credential: Credential, lookups: Lookups): Promise<ListedStatus> {
  const { idx, uri } = validate(REFERENCE, credential.vc.status, "The credential's status entry").status_list;
  const list = decodeJwt((await fetchList(uri, lookups, 'application/statuslist+jwt')).trim());
  if (list.header.typ !== 'statuslist+jwt') throw unusable('is a token of another type');
  await verifyList(list, credential, lookups);
  const { sub, exp, status_list } = validate(LIST, list.claims, 'The status list');
  if (sub !== uri) throw unusable('is not the one that the credential names');
  if (exp !== undefined && exp * SECOND < Date.now()) throw unusable('has expired');
  const { bits, lst } = status_list;
  const byte = await byteAt(lst, 'deflate', Math.floor((idx * bits) / 8));
  const status = STATUSES[(byte >> ((idx * bits) % 8)) & (2 ** bits - 1)];
  if (!status) throw unusable('gives a status that the wallet does not know');
  return status;
}

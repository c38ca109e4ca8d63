// Status List 2021, and the Bitstring Status List that succeeded it.
import * as v from 'valibot';
import { validate } from '../../base/validate.ts';
import { type Credential, decodeCredential } from './credential.ts';
import { findJwt } from './find-jwt.ts';
import {
  byteAt,
  fetchList,
  LARGEST_INDEX,
  LARGEST_LIST,
  type ListedStatus,
  unusable,
} from './packed-list.ts';
import { fetchTokenStatus } from './token-status-list.ts';
import { type Lookups, verifyCredential } from './verify.ts';

export type { ListedStatus } from './packed-list.ts';

const MOST_ENTRIES = 4;

const ENTRIES = v.pipe(
  v.array(
    v.object({
      type: v.picklist(['StatusList2021Entry', 'BitstringStatusListEntry', 'StatusList2021']),
      statusPurpose: v.string(),
      statusListCredential: v.string(),
      statusSize: v.optional(v.number(), 1),
      statusListIndex: v.pipe(
        v.union([v.string(), v.number()]),
        v.transform(String),
        v.digits(),
        v.transform(Number),
        v.maxValue(LARGEST_INDEX),
      ),
    }),
  ),
  v.maxLength(MOST_ENTRIES),
);

type Entry = v.InferOutput<typeof ENTRIES>[number];

async function isListed(entry: Entry, issuer: string, lookups: Lookups): Promise<boolean> {
  const address = entry.statusListCredential;
  const list = decodeCredential(findJwt(await fetchList(address, lookups)), LARGEST_LIST);
  if (list.issuer !== issuer) throw unusable("is not by the credential's issuer");
  await verifyCredential(list, lookups);
  const { encodedList, statusPurpose } = list.claims;
  const id = String(list.vc.id);
  const isAnother = /^https?:/.test(id) && id.split('#')[0] !== address.split('#')[0];
  if (isAnother || ![statusPurpose].flat().includes(entry.statusPurpose) || entry.statusSize !== 1) {
    throw unusable('is not the one that the credential names');
  }
  // The successor adds a multibase prefix.
  const byte = await byteAt(String(encodedList).replace(/^u/, ''), 'gzip', entry.statusListIndex >> 3);
  return (byte & (0x80 >> (entry.statusListIndex % 8))) !== 0;
}

/** What the issuer's lists say of a credential. Throws when that cannot be learned. */
export async function fetchStatus(credential: Credential, lookups: Lookups): Promise<ListedStatus> {
  if (credential.format === 'dc+sd-jwt')
    return credential.vc.status ? fetchTokenStatus(credential, lookups) : 'valid';
  const entries = validate(
    ENTRIES,
    [credential.vc.credentialStatus ?? []].flat(),
    "The credential's status entry",
  );
  const purposes = { revocation: 'revoked', suspension: 'suspended' } as const;
  for (const [purpose, status] of Object.entries(purposes)) {
    for (const entry of entries.filter(({ statusPurpose }) => statusPurpose === purpose)) {
      if (await isListed(entry, credential.issuer, lookups)) return status;
    }
  }
  return 'valid';
}

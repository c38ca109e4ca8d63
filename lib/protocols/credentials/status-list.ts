// Status List 2021, and the Bitstring Status List that succeeded it.
import * as v from 'valibot';
import { fromBase64Url, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { readBytes, request } from '../../base/http.ts';
import { SECOND } from '../../base/time.ts';
import { validate } from '../../base/validate.ts';
import { type Credential, decodeCredential } from './credential.ts';
import { findJwt } from './find-jwt.ts';
import { type Lookups, verifyCredential } from './verify.ts';

export type ListedStatus = 'valid' | 'revoked' | 'suspended';

const LARGEST_LIST = 2_000_000;
const LARGEST_INDEX = 2 ** 27;
const MOST_ENTRIES = 4;
const TIMEOUT = 5 * SECOND;
// Gzip expands at most about a thousandfold, so this bounds what is unpacked at once.
const SLICE = 1024;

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

const unusable = (problem: string): WalletError =>
  new WalletError('unavailable', `The status list ${problem}.`);

/** Unpacks only as far as the bit, and keeps nothing, so a list that unpacks to gigabytes does no harm. */
async function bitAt(encodedList: string, index: number): Promise<boolean | undefined> {
  // The successor adds a multibase prefix, and some issuers write plain base64.
  const packed = fromBase64Url(encodedList.replace(/^u/, '').replaceAll('+', '-').replaceAll('/', '_'));
  let sent = 0;
  const slices = new ReadableStream<BufferSource>({
    pull(stream) {
      if (sent >= packed.length) return stream.close();
      stream.enqueue(packed.subarray(sent, sent + SLICE));
      sent += SLICE;
    },
  });
  let offset = index >> 3;
  for await (const chunk of slices.pipeThrough(new DecompressionStream('gzip'))) {
    const byte = chunk[offset];
    if (byte !== undefined) return (byte & (0x80 >> (index % 8))) !== 0;
    offset -= chunk.length;
  }
  return undefined;
}

async function isListed(entry: Entry, issuer: string, lookups: Lookups): Promise<boolean> {
  const address = entry.statusListCredential;
  const response = await request(address, { guard: lookups.guard, timeout: TIMEOUT });
  if (!response.ok) throw unusable(`could not be fetched (error ${response.status})`);
  const list = decodeCredential(findJwt(utf8Text(await readBytes(response, LARGEST_LIST))), LARGEST_LIST);
  if (list.issuer !== issuer) throw unusable("is not by the credential's issuer");
  await verifyCredential(list, lookups);
  const { encodedList, statusPurpose } = list.claims;
  const id = String(list.vc.id);
  const isAnother = /^https?:/.test(id) && id.split('#')[0] !== address.split('#')[0];
  if (isAnother || ![statusPurpose].flat().includes(entry.statusPurpose) || entry.statusSize !== 1) {
    throw unusable('is not the one that the credential names');
  }
  const bit = await bitAt(String(encodedList), entry.statusListIndex).catch(() => {
    throw unusable('is damaged');
  });
  if (bit === undefined) throw unusable('is too short to hold this credential');
  return bit;
}

/** What the issuer's lists say of a credential. Throws when that cannot be learned. */
export async function fetchStatus(credential: Credential, lookups: Lookups): Promise<ListedStatus> {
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

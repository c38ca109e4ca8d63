import { sha256 } from '@noble/hashes/sha2.js';
import canonicalize from 'canonicalize';
import * as v from 'valibot';
import { fromBase64Url, toBase64Url, utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { decrypt, encrypt, importAesKey } from './cipher.ts';
import {
  base64UrlSchema,
  type Cost,
  checkNewPassword,
  PASSWORD_COST,
  passwordWrapSchema,
  wrapWithPassword,
} from './password-wrap.ts';

export const VAULT_FORMAT = 1;

const PHRASE_LABEL = 'phrase';

const headerSchema = v.object({
  format: v.literal(VAULT_FORMAT),
  /** Grows with each change, so that the newer of two copies is known. */
  revision: v.number(),
  password: passwordWrapSchema,
  sealedPhrase: base64UrlSchema,
  /** Tells damage from a wrong password. */
  checksum: v.string(),
});

/** All that the password needs to give back the data key and the phrase. */
export type VaultHeader = v.InferOutput<typeof headerSchema>;

export type HeaderReading =
  { state: 'sound'; header: VaultHeader } | { state: 'missing' | 'damaged' | 'tooNew' };

const checksumOf = (content: object): string => toBase64Url(sha256(utf8Bytes(canonicalize(content) ?? '')));

export async function createHeader(options: {
  phrase: string;
  dataKey: Uint8Array;
  password: string;
  revision?: number;
  cost?: Cost;
}): Promise<VaultHeader> {
  const { phrase, dataKey, revision = 1, cost = PASSWORD_COST } = options;
  checkNewPassword(options.password);
  const password = await wrapWithPassword(dataKey, options.password, cost);
  const sealedPhrase = toBase64Url(
    await encrypt(await importAesKey(dataKey), PHRASE_LABEL, utf8Bytes(phrase)),
  );
  const content = { format: VAULT_FORMAT, revision, password, sealedPhrase } as const;
  return { ...content, checksum: checksumOf(content) };
}

export function readHeader(stored: unknown): HeaderReading {
  if (stored === undefined) return { state: 'missing' };
  if (v.is(v.object({ format: v.pipe(v.number(), v.gtValue(VAULT_FORMAT)) }), stored))
    return { state: 'tooNew' };
  const { success, output } = v.safeParse(headerSchema, stored);
  if (!success) return { state: 'damaged' };
  const { checksum, ...content } = output;
  return checksum === checksumOf(content) ? { state: 'sound', header: output } : { state: 'damaged' };
}

/** Undefined when this is the data key of another vault. */
export async function phraseIn(header: VaultHeader, dataKey: Uint8Array): Promise<string | undefined> {
  const phrase = await decrypt(await importAesKey(dataKey), PHRASE_LABEL, fromBase64Url(header.sealedPhrase));
  return phrase && utf8Text(phrase);
}

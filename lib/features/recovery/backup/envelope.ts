// The outside of a backup file. docs/recovery.md gives the layout.

import * as v from 'valibot';
import {
  type Bytes,
  fromBase64Url,
  randomBytes,
  toBase64Url,
  utf8Bytes,
  utf8Text,
} from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { BACKUP_TITLE } from '../../../base/file-kinds.ts';
import { decrypt, encrypt, expandSecret, importAesKey } from '../../vault/cipher.ts';
import { readHeader, type VaultHeader } from '../../vault/header.ts';

export const BACKUP_FORMAT = 1;
export const CHUNK_SIZE = 1024 * 1024;
/** With the nonce and the tag. */
export const SEALED_CHUNK_SIZE = CHUNK_SIZE + 28;
export const LONGEST_PREAMBLE = 4096;

const preambleSchema = v.object({
  vault: v.unknown(),
  salt: v.pipe(v.string(), v.regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/)),
});

export interface Preamble {
  /** As it was when the file was saved, so the password of that day opens it. */
  vault: VaultHeader;
  salt: string;
  /** Where the chunks begin. */
  length: number;
}

export const damagedFile = (): WalletError =>
  new WalletError('invalidRequest', 'This backup file is damaged or cut short. Nothing was restored.');

export const newerFile = (): WalletError =>
  new WalletError(
    'invalidRequest',
    'This backup was saved by a newer Bearer Wallet. Update the extension first.',
  );

export function writePreamble(vault: VaultHeader): { bytes: Bytes; salt: string } {
  const salt = toBase64Url(randomBytes(32));
  return { salt, bytes: utf8Bytes(`${BACKUP_TITLE} ${BACKUP_FORMAT}\n${JSON.stringify({ vault, salt })}\n`) };
}

export function parseJson<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.InferOutput<Schema> {
  try {
    return v.parse(schema, JSON.parse(text));
  } catch {
    throw damagedFile();
  }
}

/** A byte-order mark, UTF-16 or other line ends: whatever did that has also ruined the chunks. */
function wasSavedAsText(start: Uint8Array): boolean {
  const text = String.fromCharCode(...start.subarray(0, 80).filter((byte) => byte !== 0));
  return (
    text.indexOf(BACKUP_TITLE) > 0 ||
    (text.startsWith(BACKUP_TITLE) && (start[1] === 0 || text.includes('\r')))
  );
}

/** Takes the start of a file. */
export function readPreamble(start: Uint8Array): Preamble {
  if (wasSavedAsText(start)) {
    throw new WalletError(
      'invalidRequest',
      'This backup was saved again as text, which damaged it. Use a copy of the file as the wallet saved it.',
    );
  }
  const text = utf8Text(start.subarray(0, LONGEST_PREAMBLE));
  if (!text.startsWith(BACKUP_TITLE)) {
    const problem = start.length === 0 ? 'This file is empty.' : 'This is not a Bearer Wallet backup file.';
    throw new WalletError('invalidRequest', problem);
  }
  const format = Number(/^ (\d+)\n/.exec(text.slice(BACKUP_TITLE.length))?.[1]);
  if (format > BACKUP_FORMAT) throw newerFile();
  const [lines, json] = /^.*\n([ -~]*)\n/.exec(text) ?? [];
  if (format !== BACKUP_FORMAT || !lines || !json) throw damagedFile();
  const { vault, salt } = parseJson(preambleSchema, json);
  const reading = readHeader(vault);
  if (reading.state === 'sound') return { vault: reading.header, salt, length: lines.length };
  throw reading.state === 'tooNew' ? newerFile() : damagedFile();
}

export interface ChunkCipher {
  seal(index: number, plaintext: Uint8Array): Promise<Bytes>;
  open(index: number, sealed: Uint8Array): Promise<Bytes>;
}

/** Each chunk is bound to its place and to the number of chunks, so none can be moved or left out. */
export async function createChunkCipher(
  dataKey: Uint8Array,
  salt: string,
  count: number,
): Promise<ChunkCipher> {
  const key = await importAesKey(await expandSecret(dataKey, 'backup', fromBase64Url(salt)));
  const labelOf = (index: number): string => `chunk ${index} of ${count}`;
  return {
    seal: (index, plaintext) => encrypt(key, labelOf(index), plaintext),
    async open(index, sealed) {
      const plaintext = await decrypt(key, labelOf(index), sealed);
      if (!plaintext) throw damagedFile();
      return plaintext;
    },
  };
}

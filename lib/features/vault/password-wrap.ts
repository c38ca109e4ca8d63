import { argon2id } from 'hash-wasm';
import * as v from 'valibot';
import { type Bytes, fromBase64Url, randomBytes, toBase64Url } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { collectSoon } from '../../base/release.ts';
import { decrypt, encrypt, importAesKey } from './cipher.ts';

const SHORTEST_PASSWORD = 8;
const LABEL = 'data key';

const between = (least: number, most: number) =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));

export const base64UrlSchema = v.pipe(v.string(), v.regex(/^[\w-]{16,512}$/));

// A backup file brings its own parameters, and the bounds keep it from asking for hours or gigabytes.
export const passwordWrapSchema = v.object({
  kdf: v.literal('argon2id'),
  memoryKiB: between(1024, 256 * 1024),
  passes: between(1, 10),
  lanes: between(1, 16),
  salt: base64UrlSchema,
  wrappedKey: base64UrlSchema,
});

export type PasswordWrap = v.InferOutput<typeof passwordWrapSchema>;
export type Cost = Pick<PasswordWrap, 'memoryKiB' | 'passes' | 'lanes'>;

/** RFC 9106's second recommended setting. */
export const PASSWORD_COST: Cost = { memoryKiB: 64 * 1024, passes: 3, lanes: 4 };

async function stretch(password: string, salt: Uint8Array, cost: Cost): Promise<CryptoKey> {
  const secret = await argon2id({
    // Keyboards differ in how they compose accents.
    password: password.normalize('NFKC'),
    salt,
    memorySize: cost.memoryKiB,
    iterations: cost.passes,
    parallelism: cost.lanes,
    hashLength: 32,
    outputType: 'binary',
  });
  // The hash's memory would otherwise stay for up to half a minute.
  collectSoon(cost.memoryKiB * 1024);
  return importAesKey(secret);
}

export function checkNewPassword(password: string): void {
  // Spaces do not count, so that a wallet PIN, however it is spaced, is never a password.
  if ([...password.normalize('NFKC').replace(/\s/g, '')].length >= SHORTEST_PASSWORD) return;
  throw new WalletError(
    'invalidRequest',
    `The password needs at least ${SHORTEST_PASSWORD} characters, not counting spaces.`,
  );
}

export async function wrapWithPassword(
  dataKey: Uint8Array,
  password: string,
  cost: Cost,
): Promise<PasswordWrap> {
  const salt = randomBytes(16);
  const wrappedKey = await encrypt(await stretch(password, salt, cost), LABEL, dataKey);
  return { kdf: 'argon2id', ...cost, salt: toBase64Url(salt), wrappedKey: toBase64Url(wrappedKey) };
}

/** Undefined for a wrong password. */
export async function unwrapWithPassword(wrap: PasswordWrap, password: string): Promise<Bytes | undefined> {
  if (password === '') return undefined;
  const key = await stretch(password, fromBase64Url(wrap.salt), wrap);
  return decrypt(key, LABEL, fromBase64Url(wrap.wrappedKey));
}

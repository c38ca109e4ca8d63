import { hex } from '@scure/base';
import { createSHA256 } from 'hash-wasm';
import { randomBytes, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import { sleep } from '../../../base/time.ts';

const NONCE_LENGTH = 64;
const HEX_DIGITS = utf8Bytes('0123456789abcdef');
const SLICE_MILLISECONDS = 15;
const TRIES_BETWEEN_CLOCK_READS = 512;

export interface Challenge {
  challengeNonce: string;
  /** 64 hexadecimal digits. */
  maximumAllowedHashValue: string;
}

export const expectedTries = ({ maximumAllowedHashValue }: Challenge): number =>
  2 ** 256 / (Number(BigInt(`0x${maximumAllowedHashValue}`)) + 1);

function isAtMost(hash: Uint8Array, limit: Uint8Array): boolean {
  const index = hash.findIndex((byte, at) => byte !== limit[at]);
  return index < 0 || (hash[index] ?? 0) < (limit[index] ?? 0);
}

/**
 * Finds a nonce for which SHA-256(challenge, nonce, data) is small enough. It works in short slices, so
 * the worker keeps answering. `onProgress` gets the chance that a search this long has ended, from 0 to 1.
 */
export async function solveChallenge(
  challenge: Challenge,
  data: string,
  { signal, onProgress }: { signal: AbortSignal; onProgress(share: number): void },
): Promise<string> {
  const limit = hex.decode(challenge.maximumAllowedHashValue.toLowerCase());
  const input = utf8Bytes(challenge.challengeNonce + hex.encode(randomBytes(NONCE_LENGTH / 2)) + data);
  const start = utf8Bytes(challenge.challengeNonce).length;
  const nonce = input.subarray(start, start + NONCE_LENGTH);
  const hasher = await createSHA256();
  let sliceEnd = performance.now() + SLICE_MILLISECONDS;
  for (let tries = 0; ; tries++) {
    for (let digit = 0; digit < 8; digit++) nonce[digit] = HEX_DIGITS[(tries >>> (digit * 4)) & 15] ?? 0;
    if (isAtMost(hasher.init().update(input).digest('binary'), limit)) return utf8Text(nonce);
    if (tries % TRIES_BETWEEN_CLOCK_READS > 0 || performance.now() < sliceEnd) continue;
    onProgress(1 - Math.exp(-tries / expectedTries(challenge)));
    await sleep(0);
    signal.throwIfAborted();
    sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
}

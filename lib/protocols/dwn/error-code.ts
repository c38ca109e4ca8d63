import { DwnErrorCode } from '@tbd54566975/dwn-sdk-js';

const CODES = new Set<string>(Object.values(DwnErrorCode));

/** Why the engine refused a message. A reply has the code only as the first word of its detail. */
export function errorCodeOf({ detail }: { detail: string }): DwnErrorCode | undefined {
  const [word = ''] = detail.split(':', 1);
  return CODES.has(word) ? (word as DwnErrorCode) : undefined;
}

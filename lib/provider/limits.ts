import { WalletError } from '../base/errors.ts';

const MAX_REQUEST_BYTES = 1024 * 1024;
const MAX_DEPTH = 64;
const MAX_WAITING_CALLS = 10_000;

// The page checks these to spare the copying. The background checks them because it trusts no page.

export function checkRequestSize(json: string): void {
  // A UTF-16 unit takes one to three bytes, so most requests need no encoding to be judged.
  const fits =
    json.length * 3 <= MAX_REQUEST_BYTES ||
    (json.length <= MAX_REQUEST_BYTES && new TextEncoder().encode(json).length <= MAX_REQUEST_BYTES);
  if (!fits) throw new WalletError('tooLarge', 'A request may be at most 1 MB, apart from record data.');
}

export function tooDeep(): WalletError {
  return new WalletError('tooLarge', `A request may be at most ${MAX_DEPTH} levels deep.`);
}

export function checkDepth(value: unknown, levelsLeft = MAX_DEPTH): void {
  if (typeof value !== 'object' || value === null) return;
  if (levelsLeft === 0) throw tooDeep();
  for (const member of Object.values(value)) checkDepth(member, levelsLeft - 1);
}

export function checkWaitingCalls(waiting: number): void {
  if (waiting < MAX_WAITING_CALLS) return;
  throw new WalletError('rateLimited', 'This site already has 10,000 calls waiting.');
}

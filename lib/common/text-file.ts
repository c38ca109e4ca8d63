import { WalletError } from './errors.ts';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** A text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeTextFile(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n').trim();
  } catch {
    throw new WalletError('invalidRequest', 'This file is not UTF-8 or UTF-16 text. Save it as UTF-8.');
  }
}

/** JSON, also when it was saved inside a quoted string. The error never quotes the text: it may hold a key. */
export function parseSavedJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text.trim());
    return typeof value === 'string' && /^\s*[[{"]/.test(value) ? parseSavedJson(value) : value;
  } catch {
    throw new WalletError('invalidRequest', 'This is not JSON, or it is cut short.');
  }
}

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

/** Only the line is taken from the parser's message, which may quote the text, and so a key. */
function notJson(text: string, cause: unknown): WalletError {
  const position = Number(/ in JSON at position (\d+)/.exec(String(cause))?.[1]);
  const where = position < text.length ? ` Look at line ${text.slice(0, position).split('\n').length}.` : '';
  return new WalletError('invalidRequest', `This is not JSON, or it is cut short.${where}`);
}

/** JSON, also when it was saved inside a quoted string, or copied with its Markdown fence. */
export function parseSavedJson(saved: string): unknown {
  const text = saved.trim().replace(/^```\w*(\s.*)```$/s, '$1');
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw notJson(text, cause);
  }
  return typeof value === 'string' && /^\s*[[{"]/.test(value) ? parseSavedJson(value) : value;
}

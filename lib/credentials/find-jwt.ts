import { WalletError } from '../common/errors.ts';
import { parseSavedJson } from '../common/text-file.ts';

const JWT = /^ey[\w-]+\.ey[\w-]+\.[\w-]+$/;
const DEEPEST_WRAPPER = 3;

const unwrapped = (text: string): string =>
  text.replace(/[\s\p{Cf}]+/gu, '').replace(/^['"`“‘]|['"`”’]$/g, '');

function textsIn(value: unknown, depth = 0): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null || depth > DEEPEST_WRAPPER) return [];
  return Object.values(value).flatMap((item) => textsIn(item, depth + 1));
}

/** The one JWT in a text as people paste and save it: bare, quoted, broken into lines, or inside JSON. */
export function findJwt(text: string): string {
  const whole = unwrapped(text);
  if (JWT.test(whole)) return whole;
  const pieces = /^"?[[{]/.test(text.trim()) ? textsIn(parseSavedJson(text)) : text.split('\n');
  const found = [...new Set(pieces.map(unwrapped).filter((piece) => JWT.test(piece)))];
  if (found.length > 1) {
    throw new WalletError('invalidRequest', `This holds ${found.length} credentials. Add one at a time.`);
  }
  if (found[0]) return found[0];
  throw new WalletError(
    'invalidRequest',
    'This is not a JWT credential, or it is cut short. One starts with "ey" and has three parts with dots between them.',
  );
}

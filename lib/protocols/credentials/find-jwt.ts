import { WalletError } from '../../base/errors.ts';

const JWT = /^ey[\w-]+\.ey[\w-]+\.[\w-]+$/;
// Every signature that the wallet knows has 64 bytes. A shorter one goes on in the next line.
const WHOLE_JWT = /^ey[\w-]+\.ey[\w-]+\.[\w-]{86,}$/;

const unwrapped = (text: string): string => text.replace(/\s+/g, '').replace(/^['"`“‘]|['"`”’]$/g, '');

/** The one JWT in a text as people paste and save it: bare, broken into lines, or amid prose or JSON. */
export function findJwt(given: string): string {
  const text = given.replace(/\p{Cf}/gu, '');
  const words = text.split(/[^\w.-]+/).map((word) => word.replace(/\.$/, ''));
  const found = [...new Set(words.filter((word) => WHOLE_JWT.test(word)))];
  if (found.length > 1) {
    throw new WalletError('invalidRequest', `This holds ${found.length} credentials. Add one at a time.`);
  }
  const jwt = found[0] ?? unwrapped(text);
  if (JWT.test(jwt)) return jwt;
  throw new WalletError(
    'invalidRequest',
    'This is not a JWT credential, or it is cut short. One starts with "ey" and has three parts with dots between them.',
  );
}

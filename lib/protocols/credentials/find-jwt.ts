import { fromBase64Url, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';

const JWT = /^ey[\w-]+\.ey[\w-]+\.[\w-]+(~[\w.~-]*)?$/;
// Every signature that the wallet knows has at least 64 bytes. A shorter one goes on in the next line.
const WHOLE_JWT = /^ey[\w-]+\.ey[\w-]+\.[\w-]{86,}(~([\w~-]*~)?)?$/;

const unwrapped = (text: string): string => text.replace(/\s+/g, '').replace(/^['"`“‘]|['"`”’]$/g, '');

function headerOf(jwt: string): string {
  try {
    return utf8Text(fromBase64Url(jwt.split('.', 1)[0] ?? ''));
  } catch {
    return '';
  }
}

/** The lengths of ES384, ES512 and RSA signatures, in base 64. */
const hasLongSignature = (jwt: string): boolean =>
  [128, 176, 342, 512, 683].includes(jwt.split('.')[2]?.length ?? 0) &&
  !/"(EdDSA|Ed25519|ES256K?)"/.test(headerOf(jwt));

/** The one JWT in a text as people paste and save it: bare, broken into lines, or amid prose or JSON. */
export function findJwt(given: string): string {
  const text = given.replace(/\p{Cf}/gu, '');
  const words = text.split(/[^\w.~-]+/).map((word) => word.replace(/\.$/, ''));
  const found = [...new Set(words.filter((word) => WHOLE_JWT.test(word)))];
  if (found.length > 1) {
    throw new WalletError('invalidRequest', `This holds ${found.length} credentials. Add one at a time.`);
  }
  // A long signature, or a list of disclosures, can look whole at the end of a line and still go on.
  const joined = unwrapped(text);
  const goesOn = JWT.test(joined) && (joined.endsWith('~') || hasLongSignature(joined));
  const jwt = goesOn ? joined : (found[0] ?? joined);
  if (JWT.test(jwt)) return jwt;
  throw new WalletError(
    'invalidRequest',
    'This is not a JWT credential, or it is cut short. One starts with "ey" and has three parts with dots between them.',
  );
}

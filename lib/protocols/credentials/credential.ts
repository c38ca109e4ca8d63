// Reading a credential of any format. Pages import this, so it leaves out the code that verifies.
import { decodeJwt, type Jwt } from '../../base/crypto/jws.ts';
import { WalletError } from '../../base/errors.ts';
import { formatBytes } from '../../base/format.ts';
import { limitNesting } from './formats/limits.ts';
import { decodeSdJwt } from './formats/sd-jwt.ts';
import type { Credential } from './formats/types.ts';
import { decodeJoseVc, decodeJwtVc } from './formats/w3c.ts';

export type { Credential } from './formats/types.ts';
export { BASE_CONTEXT, BASE_TYPE } from './formats/w3c.ts';

export const LARGEST_CREDENTIAL = 250_000;

function decoderFor(text: string, { header, claims }: Jwt) {
  // @web5/credentials leaves `typ` out.
  const type = String(header.typ ?? 'JWT').replace(/^application\//i, '');
  if (/^[dv]c\+sd-jwt$/i.test(type)) return decodeSdJwt;
  if (/^(vc\+(ld\+(json\+)?)?)?jwt$/i.test(type) && !text.includes('~')) {
    return '@context' in claims && !('vc' in claims) ? decodeJoseVc : decodeJwtVc;
  }
  throw new WalletError('invalidRequest', 'This is a token of another type, not a credential.');
}

/** Reads a credential and checks its shape, but not its signature, dates or status. */
export function decodeCredential(text: string, limit = LARGEST_CREDENTIAL): Credential {
  if (text.length > limit) {
    throw new WalletError('tooLarge', `The credential is larger than the limit of ${formatBytes(limit)}.`);
  }
  const signed = decodeJwt(text.split('~', 1)[0] ?? '');
  const decode = decoderFor(text, signed);
  limitNesting(signed.claims);
  return decode(text, signed);
}

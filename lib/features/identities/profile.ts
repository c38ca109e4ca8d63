import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';

const MAX_NAME_LENGTH = 80;
const MAX_PICTURE_LENGTH = 40_000;

/** Raster formats only: an SVG can hold script, and an address would tell its host who is looking. */
export const pictureSchema = v.pipe(
  v.string(),
  v.maxLength(MAX_PICTURE_LENGTH),
  v.regex(/^data:image\/(png|jpeg|webp);base64,[\w+/]+=*$/),
);

export function cleanName(typed: string): string {
  const name = typed
    .normalize()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (!name) throw new WalletError('invalidRequest', 'Give the identity a name.');
  if ([...name].length > MAX_NAME_LENGTH) {
    throw new WalletError('invalidRequest', `A name can have at most ${MAX_NAME_LENGTH} characters.`);
  }
  return name;
}

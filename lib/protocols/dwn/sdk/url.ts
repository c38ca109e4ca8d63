// Stands for the engine's URL helpers, which parse the same protocol and schema again for every write.
import { DwnError, DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { BoundedMap } from '../../../base/bounded-map.ts';

const LONGEST_REMEMBERED = 500;
const WITH_SCHEME = /^[^:]+:(\/\/)?[^/]/;
const known = new BoundedMap<string, string | undefined>(256);

/** Without query, fragment and last slash. Nothing for text that is no URL. */
function parse(text: string): string | undefined {
  try {
    const url = Object.assign(new URL(WITH_SCHEME.test(text) ? text : `http://${text}`), {
      search: '',
      hash: '',
    });
    return url.href.replace(/\/$/, '');
  } catch {
    return undefined;
  }
}

const normalFormOf = (text: string): string | undefined =>
  typeof text === 'string' && text.length <= LONGEST_REMEMBERED
    ? known.remember(text, () => parse(text))
    : parse(text);

function normalize(text: string): string {
  const normal = normalFormOf(text);
  if (normal !== undefined) return normal;
  throw new DwnError(DwnErrorCode.UrlProtocolNotNormalizable, 'Could not normalize protocol URI');
}

function requireNormal(text: string, kind: 'Protocol' | 'Schema'): void {
  if (text === normalFormOf(text)) return;
  throw new DwnError(DwnErrorCode[`Url${kind}NotNormalized`], `${kind} URI ${text} must be normalized.`);
}

export const normalizeProtocolUrl = normalize;
export const normalizeSchemaUrl = normalize;
export const validateProtocolUrlNormalized = (text: string): void => requireNormal(text, 'Protocol');
export const validateSchemaUrlNormalized = (text: string): void => requireNormal(text, 'Schema');

// What a record's data says, for people.

export type ContentKind = 'json' | 'text' | 'image' | 'file';

/** SVG is missing on purpose: it can hold scripts, so it is shown as text, like HTML. */
const IMAGE_FORMATS = /^image\/(png|jpeg|gif|webp|avif|bmp)$/;
const TITLE_FIELDS = ['title', 'name', 'subject', 'text', 'content', 'body', 'message', 'description'];
const TITLE_LENGTH = 140;
const BYTE_ORDER_MARKS: Record<string, string> = {
  '255,254': 'utf-16le',
  '254,255': 'utf-16be',
  '239,187': 'utf-8',
};

export const mediaTypeOf = (dataFormat: string): string =>
  (dataFormat.split(';')[0] ?? '').trim().toLowerCase();

export function kindOf(dataFormat: string): ContentKind {
  const type = mediaTypeOf(dataFormat);
  if (/[/+]json$/.test(type)) return 'json';
  if (/^text\/|[/+](xml|jwt|javascript|yaml)$/.test(type)) return 'text';
  return IMAGE_FORMATS.test(type) ? 'image' : 'file';
}

export function decodeText(bytes: Uint8Array, dataFormat: string): string {
  const marked = BYTE_ORDER_MARKS[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? /charset\s*=\s*"?([\w-]+)/i.exec(dataFormat)?.[1]).decode(bytes);
  } catch (error) {
    // The charset is not one that the browser knows.
    if (!(error instanceof RangeError)) throw error;
    return new TextDecoder().decode(bytes);
  }
}

/** Not JSON, or nested deeper than the stack allows. */
const isBadJson = (error: unknown): boolean => error instanceof SyntaxError || error instanceof RangeError;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!isBadJson(error)) throw error;
    return undefined;
  }
}

const { rawJSON } = JSON as { rawJSON?(source: string): unknown };

/** A long id or an exact amount would come back from a JavaScript number with other digits. */
const keepDigits = (_key: string, value: unknown, { source }: { source?: string } = {}): unknown =>
  typeof value === 'number' && source && rawJSON ? rawJSON(source) : value;

/** JSON in one spelling, so that `\u00e9` reads as é. Anything else stays as it is. */
export function readable(text: string, kind: ContentKind, indent?: number): string {
  try {
    return kind === 'json' ? JSON.stringify(JSON.parse(text, keepDigits), null, indent) : text;
  } catch (error) {
    if (!isBadJson(error)) throw error;
    return text;
  }
}

const JSON_STRING = /"(?:[^"\\]+|\\.)*("\s*:?|\\?$)/gs;

/** What JSON says, without its keys and punctuation. It also reads JSON that was cut short. */
export function wordsOf(text: string, kind: ContentKind): string {
  if (kind !== 'json' || !/^\s*[[{"]/.test(text)) return text;
  const between = (part: string): string => part.replace(/[[\]{},:]|\b(true|false|null)\b/g, ' ');
  const parts: string[] = [];
  let from = 0;
  for (const { 0: quoted, 1: end = '', index } of text.matchAll(JSON_STRING)) {
    const inside = quoted.slice(1, quoted.length - end.length);
    const value = inside.includes('\\') ? (parsed(`"${inside}"`) ?? inside) : inside;
    parts.push(between(text.slice(from, index)), end.endsWith(':') ? '' : String(value));
    from = index + quoted.length;
  }
  return [...parts, between(text.slice(from))].join(' ');
}

export function titleOf(text: string, kind: ContentKind): string {
  const value = kind === 'json' ? parsed(text) : undefined;
  const title = TITLE_FIELDS.map((field) => (value as Record<string, unknown> | undefined)?.[field]).find(
    (item): item is string => typeof item === 'string' && item.trim() !== '',
  );
  return (title ?? wordsOf(text, kind))
    .trimStart()
    .slice(0, 4 * TITLE_LENGTH)
    .replace(/\s+/g, ' ')
    .slice(0, TITLE_LENGTH)
    .trimEnd();
}

/** Search ignores case, accents, the width of characters, and the shape of quotes. */
export const forSearch = (text: string): string =>
  text
    .replace(/[‘’ʼ´`]/g, "'")
    .replace(/[“”„]/g, '"')
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

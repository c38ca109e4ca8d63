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

export function titleOf(text: string, kind: ContentKind): string {
  const value = kind === 'json' ? parsed(text) : undefined;
  const named = TITLE_FIELDS.map((field) => (value as Record<string, unknown> | undefined)?.[field]);
  const title = [value, ...named].find(
    (item): item is string => typeof item === 'string' && item.trim() !== '',
  );
  return (title ?? text)
    .trimStart()
    .slice(0, 4 * TITLE_LENGTH)
    .replace(/\s+/g, ' ')
    .slice(0, TITLE_LENGTH)
    .trimEnd();
}

/** Search ignores case, accents and the width of characters. */
export const forSearch = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

const EXTENSIONS: Record<string, string> = { plain: 'txt', jpeg: 'jpg', markdown: 'md', 'svg+xml': 'svg' };
const KNOWN_SUBTYPE = /^(json|png|gif|webp|avif|bmp|pdf|csv|html|xml|zip|mp4|webm|ogg|wav)$/;

/** The app does not get to choose the name, nor an ending that the system would run. */
export function fileNameOf(recordId: string, dataFormat: string): string {
  const subtype = kindOf(dataFormat) === 'json' ? 'json' : (mediaTypeOf(dataFormat).split('/')[1] ?? '');
  const extension = Object.hasOwn(EXTENSIONS, subtype)
    ? EXTENSIONS[subtype]
    : KNOWN_SUBTYPE.test(subtype)
      ? subtype
      : 'bin';
  return `record-${recordId.replace(/\W/g, '').slice(-10)}.${extension}`;
}

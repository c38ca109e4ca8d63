// From what was typed to what the schema asks for.
import { asciiDigits } from '../money/digits.ts';
import { parseDecimal } from '../money/parse.ts';
import type { Field } from './fields.ts';
import { isMap, member } from './schema.ts';

type Fits = (value: unknown) => boolean;

const loosely = (value: unknown): string => String(value).normalize('NFKC').replace(/\s+/g, '').toLowerCase();

const swapCase = (letter: string): string =>
  letter === letter.toUpperCase() ? letter.toLowerCase() : letter.toUpperCase();

/** Where either case is allowed, as in a base58 address, case has meaning and must not be changed. */
function allowsOneCaseOnly(text: string, fits: Fits): boolean {
  const letters = [...text.matchAll(/[a-z]/gi)].slice(-4);
  return !letters.some(({ 0: letter, index }) =>
    fits(text.slice(0, index) + swapCase(letter) + text.slice(index + 1)),
  );
}

/** The text as typed where that fits; otherwise with other spacing or case, where that does. */
function tidyText(typed: string, fits: Fits): string {
  const text = typed.normalize('NFC').replace(/^[\s\p{Cf}]+|[\s\p{Cf}]+$/gu, '');
  if (fits(text)) return text;
  const plain = asciiDigits(text.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Pd}/gu, '-');
  // A leading minus, a point and a comma stay: without them a number is another number.
  const bare = plain.replace(/[\s()]|(?!^)-/g, '');
  const spacings = [
    ...new Set([plain.replace(/\s+/g, ' '), plain.replace(/\s/g, ''), bare, bare.replace(/^\+/, '')]),
  ];
  const cases = spacings.flatMap((spacing) => [spacing.toUpperCase(), spacing.toLowerCase()]);
  return spacings.find(fits) ?? cases.find((other) => fits(other) && allowsOneCaseOnly(other, fits)) ?? text;
}

/** What is not plainly one number stays text, and so fails the check. */
function tidyNumber(typed: string): unknown {
  const sign = /^\s*[-−]/.exec(typed)?.[0] ?? '';
  const parsed = parseDecimal(typed.slice(sign.length));
  if (parsed.kind !== 'amount') return typed;
  const isExact = parsed.amount.replace('.', '').replace(/^0+/, '').length <= 15;
  return isExact ? Number(sign ? `-${parsed.amount}` : parsed.amount) : typed;
}

function tidyChoice({ options }: Field, typed: unknown): unknown {
  if (options.some(({ value }) => value === typed) || typeof typed === 'object') return typed;
  const alike = options.filter(({ value, label }) => [value, label].map(loosely).includes(loosely(typed)));
  return alike.length === 1 ? alike[0]?.value : typed;
}

function tidyList({ keywords }: Field, typed: string): unknown[] {
  const items = typed.split(/[\n;]/).flatMap((item) => item.trim() || []);
  return /number|integer/.test(String(member(keywords.items, 'type'))) ? items.map(tidyNumber) : items;
}

export function isBlank(typed: unknown): boolean {
  if (isMap(typed)) return Object.values(typed).every(isBlank);
  return typed === undefined || typed === null || (typeof typed === 'string' && typed.trim() === '');
}

/** The value of one field, or undefined where it has none. */
export function tidyValue(field: Field, typed: unknown, fits: Fits): unknown {
  if (isBlank(typed)) {
    if (field.required && field.options.length === 1) return field.options[0]?.value;
    return field.required && field.kind === 'boolean' ? false : undefined;
  }
  if (field.kind === 'choice') return tidyChoice(field, typed);
  if (field.kind === 'text' && Number.isSafeInteger(typed)) return String(typed);
  if (typeof typed !== 'string') return typed;
  if (field.kind === 'number') return tidyNumber(typed);
  return field.kind === 'list' ? tidyList(field, typed) : tidyText(typed, fits);
}

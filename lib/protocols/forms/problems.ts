import { formatCount } from '../../base/format.ts';
import type { Field } from './fields.ts';

const FORMATS = new Map([
  ['email', 'an email address, like name@example.org'],
  ['date', 'a date, like 2030-12-31'],
  ['time', 'a time, like 14:30:00Z'],
  ['date-time', 'a date and time, like 2030-12-31T14:30:00Z'],
  ['uri', 'a full address, like https://example.org'],
  ['url', 'a full address, like https://example.org'],
]);

/** What to tell the user about a value that breaks these keywords. It never quotes the value. */
export function problemWith({ kind, keywords }: Field, broken: string[]): string {
  const { minLength, maxLength, format } = keywords;
  const characters = (count: unknown): string => formatCount(Number(count), 'character');
  const exactly = minLength === maxLength && `Enter exactly ${characters(minLength)}.`;
  const wholeNumber = [keywords.type].flat().includes('integer') ? 'a whole number' : 'a number';
  const problems: Record<string, string | false> = {
    type: kind === 'number' && `Enter ${wholeNumber} of up to 15 digits, without thousands separators.`,
    minLength: exactly || `Enter at least ${characters(minLength)}.`,
    maxLength: exactly || `Enter at most ${characters(maxLength)}.`,
    minimum: `Enter ${keywords.minimum} or more.`,
    maximum: `Enter ${keywords.maximum} or less.`,
    exclusiveMinimum: `Enter more than ${keywords.exclusiveMinimum}.`,
    exclusiveMaximum: `Enter less than ${keywords.exclusiveMaximum}.`,
    multipleOf: `Enter a multiple of ${keywords.multipleOf}.`,
    minItems: `Enter at least ${formatCount(Number(keywords.minItems), 'line')}.`,
    maxItems: `Enter at most ${formatCount(Number(keywords.maxItems), 'line')}.`,
    format: `Enter ${FORMATS.get(String(format)) ?? `a valid ${format}`}.`,
  };
  const known = broken.map((keyword) => keyword in keywords && problems[keyword]).find(Boolean);
  if (known) return known;
  return kind === 'choice'
    ? 'Choose one of the options.'
    : 'This is not in the form that the provider asks for.';
}

import { LONGEST_DECIMAL, significantFraction } from './decimal.ts';
import { asciiDigits } from './digits.ts';
import { fractionDigitsOf } from './format.ts';

export type ParsedAmount =
  | { kind: 'amount'; amount: string }
  /** The reading that is usual in the locale comes first. */
  | { kind: 'ambiguous'; readings: string[] }
  | { kind: 'invalid'; problem: string };

// Groups of three, or India's groups of two before the last three.
const GROUPED = /^[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*$|^[1-9]\d?([, ])(\d\d\3)+\d{3}$/;

const invalid = (problem: string): ParsedAmount => ({ kind: 'invalid', problem });

function plainText(typed: string): string {
  // Normalizing would make 102 of 10².
  const text = typed.replace(/\p{No}/gu, '?').replace(/[’‘ʼ´`\u066c]/g, "'");
  return asciiDigits(text.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .replaceAll('\u060c', ',')
    .trim();
}

/** The number that the text is when `point` is its decimal mark, if it is one. */
function readWith(point: string, text: string): string | undefined {
  const [whole = '', fraction = '', ...rest] = text.split(point);
  const isWhole = /^\d*$/.test(whole) || GROUPED.test(whole);
  if (rest.length > 0 || !isWhole || !/^(\d{3} )*\d*$/.test(fraction) || !(whole || fraction))
    return undefined;
  const digits = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return fraction ? `${digits}.${fraction.replaceAll(' ', '')}` : digits;
}

/** A number of zero or more, as people type it. */
export function parseDecimal(typed: string, locale?: string): ParsedAmount {
  if (typed.length > 2 * LONGEST_DECIMAL) return invalid('That number is too long.');
  const text = plainText(typed);
  const usual = new Intl.NumberFormat(locale).formatToParts(1.5).find(({ type }) => type === 'decimal');
  // Both marks are tried in every locale: people paste, and a wrong guess is off by a thousand times.
  const points = usual?.value === ',' ? [',', '.', '\u066b'] : ['.', ',', '\u066b'];
  const readings = [...new Set(points.flatMap((point) => readWith(point, text) ?? []))];
  const [amount] = readings;
  if (amount === undefined) {
    return invalid(
      `Write it in digits, like ${(1234.5).toLocaleString(locale, { minimumFractionDigits: 2 })}.`,
    );
  }
  if (amount.length > LONGEST_DECIMAL) return invalid('That number is too long.');
  return readings.length > 1 ? { kind: 'ambiguous', readings } : { kind: 'amount', amount };
}

/** Signs as the currency's own country writes them (KSh), and as others do (US$). */
function localesOf(currency: string, locale?: string): (string | undefined)[] {
  const region = currency.slice(0, 2).toUpperCase();
  return [locale, 'en-CA', 'en-001', ...(/^[A-Z]{2}$/.test(region) ? [`en-${region}`] : [])];
}

/** Takes off the currency's own code or sign. Another currency's stays. */
function withoutCurrency(text: string, currency: string, locale?: string): string {
  const displays = fractionDigitsOf(currency) === undefined ? [] : (['symbol', 'narrowSymbol'] as const);
  const signs = displays.flatMap((currencyDisplay) =>
    localesOf(currency, locale).flatMap((place) =>
      new Intl.NumberFormat(place, { style: 'currency', currency, currencyDisplay })
        .formatToParts(1)
        .flatMap(({ type, value }) => (type === 'currency' ? value : [])),
    ),
  );
  const upper = text.toUpperCase();
  const names = [currency, ...signs].map((name) => plainText(name).toUpperCase());
  for (const sign of names.sort((first, second) => second.length - first.length)) {
    if (/\d/.test(sign)) continue;
    if (upper.startsWith(sign)) return upper.slice(sign.length);
    if (upper.endsWith(sign)) return upper.slice(0, -sign.length);
  }
  return text;
}

function otherCurrencyIn(text: string): string | undefined {
  const [name = ''] = /[A-Z]{0,3}\p{Sc}|(?<![A-Z])[A-Z]{3}(?![A-Z])/u.exec(text.toUpperCase()) ?? [];
  return /\p{Sc}/u.test(name) || Intl.supportedValuesOf('currency').includes(name) ? name : undefined;
}

/** A currency's code in any case or spacing. A provider may write one of its own in lower case. */
export const readCurrency = (typed: string): string => plainText(typed).toUpperCase();

export const isSameCurrency = (first: string, second: string): boolean =>
  readCurrency(first) === readCurrency(second);

/** Why this amount cannot be sent, if it cannot. */
export function amountProblem(amount: string, currency = ''): string | undefined {
  if (!/[1-9]/.test(amount)) return 'The amount must be more than zero.';
  const usual = fractionDigitsOf(currency);
  // Intl gives no places to some currencies that ISO 4217 and the banks give two.
  const places = usual === undefined ? LONGEST_DECIMAL : Math.max(usual, 2);
  if (significantFraction(amount).length <= places) return undefined;
  return `An amount in ${currency.toUpperCase()} has at most ${places} decimal places.`;
}

/** An amount to send, as people type it: `1,234.50`, `1.234,50`, `1 234,50`. */
export function parseAmount(typed: string, locale?: string, currency = ''): ParsedAmount {
  if (typed.length > 2 * LONGEST_DECIMAL) return invalid('That number is too long.');
  const text = plainText(typed);
  if (!text) return invalid('Enter an amount.');
  if (/^[-−–]/.test(text)) return invalid('The amount must be more than zero.');
  const number = currency ? withoutCurrency(text, currency, locale) : text;
  const other = currency && /\d/.test(number) && otherCurrencyIn(number);
  if (other) return invalid(`This amount is in ${readCurrency(currency)}, not ${other}.`);
  const parsed = parseDecimal(number, locale);
  const problem = parsed.kind === 'amount' && amountProblem(parsed.amount, currency);
  return problem ? invalid(problem) : parsed;
}

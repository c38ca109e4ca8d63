import { harmless } from '../../base/text.ts';
import { significantFraction } from './decimal.ts';

const ISO_CURRENCIES: ReadonlySet<string> = new Set(Intl.supportedValuesOf('currency'));
const SIGNED_DECIMAL = /^-?\d{1,100}(\.\d{1,100})?$/;

/** How many decimal places are usual for a currency. Unknown for a code that is not ISO 4217's. */
export function fractionDigitsOf(currency: string): number | undefined {
  if (!ISO_CURRENCIES.has(currency.toUpperCase())) return undefined;
  return new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits;
}

/** Intl rounds a long fraction, so it lays out the whole part and the fraction is put in digit by digit. */
function formatExactly(amount: string, places: number, locale?: string, style?: Intl.NumberFormatOptions) {
  if (!SIGNED_DECIMAL.test(amount)) return harmless(amount.slice(0, 40));
  const fraction = significantFraction(amount).padEnd(places, '0');
  const shown = fraction ? 1 : 0;
  const digits = new Intl.NumberFormat(locale);
  return new Intl.NumberFormat(locale, {
    ...style,
    minimumFractionDigits: shown,
    maximumFractionDigits: shown,
  })
    .formatToParts(amount.replace(/\..*/, '') as Intl.StringNumericLiteral)
    .map(({ type, value }) =>
      type === 'fraction' ? fraction.replace(/\d/g, (digit) => digits.format(BigInt(digit))) : value,
    )
    .join('');
}

/** A decimal string for the user's locale, never rounded. */
export function formatDecimal(amount: string, locale?: string): string {
  return formatExactly(amount, 0, locale);
}

/** An amount with its currency, never rounded. A code that is not ISO 4217's follows the number. */
export function formatMoney(amount: string, currency: string, locale?: string): string {
  const places = fractionDigitsOf(currency);
  if (places !== undefined) return formatExactly(amount, places, locale, { style: 'currency', currency });
  return `${formatDecimal(amount, locale)}\u00a0${harmless(currency.slice(0, 20))}`;
}

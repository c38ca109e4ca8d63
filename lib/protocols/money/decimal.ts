import Big from 'big.js';

export const LONGEST_DECIMAL = 60;

/** big.js, set to refuse floats and never to write an exponent. */
export const Decimal = Object.assign(Big(), { strict: true, DP: 40, NE: -1e6, PE: 1e6 });

/** Whether this is an amount as tbDEX writes them: digits, and perhaps a point and more digits. */
export function isDecimal(value: unknown): value is string {
  return typeof value === 'string' && value.length <= LONGEST_DECIMAL && /^\d+(\.\d+)?$/.test(value);
}

/** The digits after the point, without trailing zeros. */
export function significantFraction(amount: string): string {
  return amount.split('.')[1]?.replace(/0+$/, '') ?? '';
}

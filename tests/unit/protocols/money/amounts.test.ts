import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Decimal, isDecimal } from '../../../../lib/protocols/money/decimal.ts';
import { formatDecimal, formatMoney } from '../../../../lib/protocols/money/format.ts';
import { parseAmount } from '../../../../lib/protocols/money/parse.ts';

const LOCALES = 'en-US de-DE fr-FR de-CH en-IN pt-BR sv-SE ar-EG fa-IR bn-BD ja-JP es-MX'.split(' ');
const seeded = { seed: 6, numRuns: 400 };
const amounts = fc
  .tuple(fc.bigInt({ min: 1n, max: 10n ** 24n }), fc.integer({ min: 0, max: 24 }))
  .map(([digits, places]) => Decimal(`${digits}e-${places}`).toFixed());

describe('parseAmount', () => {
  it.each([
    ['1,234.50', '1234.50'],
    ['1.234,50', '1234.50'],
    ['1 234,50', '1234.50'],
    ['1\u202f234,50', '1234.50'],
    ['1’234.50', '1234.50'],
    ['12,34,567.5', '1234567.5'],
    ['1.234.567', '1234567'],
    ['1 234', '1234'],
    ['0,125', '0.125'],
    ['1234,567', '1234.567'],
    [' 007 ', '7'],
    [',5', '0.5'],
    ['5.', '5'],
    ['１２３．５', '123.5'],
    ['١٬٢٣٤٫٥', '1234.5'],
    ['9007199254740993.01', '9007199254740993.01'],
  ])('reads %s as %s in every locale', (typed, amount) => {
    for (const locale of LOCALES) expect(parseAmount(typed, locale)).toEqual({ kind: 'amount', amount });
  });

  it('asks about a mark before three digits, with the usual reading first', () => {
    expect(parseAmount('1,234', 'en-US')).toEqual({ kind: 'ambiguous', readings: ['1234', '1.234'] });
    expect(parseAmount('1,234', 'de-DE')).toEqual({ kind: 'ambiguous', readings: ['1.234', '1234'] });
  });

  it.each([
    '',
    '.',
    '0',
    '0,00',
    '-5',
    '1e3',
    '0x10',
    '1,23,4',
    '1.2.3',
    '12 34',
    '1,234.567,8',
    'NaN',
    '5k',
    '10²',
    '½',
  ])('refuses "%s"', (typed) => expect(parseAmount(typed, 'en-US').kind).toBe('invalid'));

  it('refuses a flood of digits', () => {
    expect(parseAmount('9'.repeat(1e6))).toEqual({ kind: 'invalid', problem: 'That number is too long.' });
  });

  it("takes the currency's own sign, and refuses another's", () => {
    for (const typed of ['$12.50', '12.50 usd', 'USD 12.50']) {
      expect(parseAmount(typed, 'en-US', 'USD')).toEqual({ kind: 'amount', amount: '12.50' });
    }
    expect(parseAmount('€12.50', 'en-US', 'USD').problem).toBe('This amount is in USD, not €.');
    expect(parseAmount('25 eur', 'en-US', 'USD').problem).toBe('This amount is in USD, not EUR.');
    expect(parseAmount('CA$25', 'en-US', 'USD').problem).toBe('This amount is in USD, not CA$.');
    expect(parseAmount('US$25', 'en-US', 'USD').amount).toBe('25');
    expect(parseAmount('KSh 1,200.50', 'de-DE', 'KES').amount).toBe('1200.50');
  });

  it('refuses fractions of a cent, but not of a bitcoin', () => {
    expect(parseAmount('0.001', 'en-US', 'USD').problem).toMatch(/at most 2 decimal places/);
    expect(parseAmount('0.001', 'en-US', 'BTC').amount).toBe('0.001');
  });

  it('reads back whatever any locale writes, or offers it as the first reading', () => {
    const property = fc.property(amounts, fc.constantFrom(...LOCALES), (amount, locale) => {
      const parsed = parseAmount(formatDecimal(amount, locale), locale);
      expect(parsed.amount ?? parsed.readings[0]).toBe(amount);
    });
    fc.assert(property, seeded);
  });

  it('never settles on another amount when the writer had another locale', () => {
    const locales = fc.constantFrom(...LOCALES);
    const property = fc.property(amounts, locales, locales, (amount, written, read) => {
      const parsed = parseAmount(formatDecimal(amount, written), read);
      expect(parsed.readings ?? [parsed.amount]).toContain(amount);
    });
    fc.assert(property, seeded);
  });

  it('gives only decimal strings that keep every typed digit', () => {
    const texts = fc.string({ unit: fc.constantFrom(...'01259., -e'), maxLength: 12 });
    const digitsOf = (text) => text.replace(/\D/g, '').replace(/^0+/, '');
    const property = fc.property(texts, (typed) => {
      const { amount, readings = amount ? [amount] : [] } = parseAmount(typed, 'en-US');
      return readings.every((reading) => isDecimal(reading) && digitsOf(reading) === digitsOf(typed));
    });
    fc.assert(property, { ...seeded, numRuns: 2000 });
  });
});

describe('formatMoney', () => {
  it.each([
    ['1234.5', 'USD', 'en-US', '$1,234.50'],
    ['1234.5', 'EUR', 'de-DE', '1.234,50\u00a0€'],
    ['1200', 'JPY', 'en-US', '¥1,200'],
    ['0.999', 'USD', 'en-US', '$0.999'],
    ['-0.5', 'USD', 'en-US', '-$0.50'],
    ['9007199254740993.01', 'USD', 'en-US', '$9,007,199,254,740,993.01'],
    ['0.00000001', 'BTC', 'en-US', '0.00000001\u00a0BTC'],
    ['1000.500', 'USDC', 'de-DE', '1.000,5\u00a0USDC'],
    ['1', 'A\u202eB', 'en-US', '1\u00a0A\ufffdB'],
  ])('writes %s %s for %s', (amount, currency, locale, text) => {
    expect(formatMoney(amount, currency, locale)).toBe(text);
  });
});

it('Decimal refuses a float', () => {
  expect(() => Decimal('1').plus(0.1)).toThrow();
  expect(Decimal('0.1').plus('0.2').toString()).toBe('0.3');
});

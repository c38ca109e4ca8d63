import { describe, expect, it } from 'vitest';
import { checkPaymentDetails } from '../../../../lib/protocols/forms/check.ts';
import { describeDetails, formFields } from '../../../../lib/protocols/forms/fields.ts';
import { takesGiven } from '../../../../lib/protocols/forms/given.ts';
import { withoutReferences } from '../../../../lib/protocols/forms/references.ts';
import { withoutSecurityCodes } from '../../../../lib/protocols/forms/secrets.ts';

const one = (rules) => ({ type: 'object', required: ['x'], properties: { x: rules } });
const text = (rules) => ({ type: 'string', ...rules });

const card = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  type: 'object',
  additionalProperties: false,
  required: ['cardNumber', 'code', 'billing_address'],
  definitions: { zip: text({ pattern: '^\\d{5}$' }) },
  properties: {
    cardNumber: text({ minLength: 16, maxLength: 16 }),
    code: text({ title: 'Security code', pattern: '^\\d{3}$' }),
    billing_address: {
      type: 'object',
      required: ['zip'],
      properties: { zip: { $ref: '#/definitions/zip' } },
    },
    note: text(),
  },
};
const details = { cardNumber: '4111111111111111', code: '123', billing_address: { zip: '10001' } };

describe('a form', () => {
  it('has labels where titles are missing, and nested groups', () => {
    expect(
      formFields(card).map(({ label, kind, required, secret }) => [label, kind, required, secret]),
    ).toEqual([
      ['Card number', 'text', true, false],
      ['Security code', 'text', true, true],
      ['Billing address', 'group', true, false],
      ['Note', 'text', false, false],
    ]);
  });

  it('gives the details, without blanks and unknown keys', () => {
    const typed = { ...details, cardNumber: '4111 1111 1111 1111', note: ' ', other: 'x' };
    expect(checkPaymentDetails(card, typed)).toEqual({ ok: true, details });
  });

  it('names each field that is wrong, and never quotes a value', () => {
    const { errors, summary } = checkPaymentDetails(card, { cardNumber: '4111', code: '98765' });
    expect(errors).toEqual({
      cardNumber: 'Enter exactly 16 characters.',
      code: 'This is not in the form that the provider asks for.',
      'billing_address.zip': 'This is required.',
    });
    expect(summary).toMatch(/^Card number: Enter exactly/);
    expect(summary).not.toMatch(/4111|98765/);
  });

  it('sends nothing without a schema, and {} for an empty one or for what is no schema', () => {
    expect(checkPaymentDetails(undefined, { a: '1' })).toEqual({ ok: true, details: undefined });
    for (const schema of [{}, true, 'card', [1], { iban: 'your IBAN', type: 'bank', required: 'yes' }]) {
      expect(checkPaymentDetails(schema, { a: '1' })).toEqual({ ok: true, details: {} });
    }
  });

  it('checks rules across fields', () => {
    const either = {
      properties: { iban: text(), bic: text() },
      oneOf: [{ required: ['iban'] }, { required: ['bic'] }],
    };
    expect(checkPaymentDetails(either, { iban: 'a' }).ok).toBe(true);
    expect(checkPaymentDetails(either, {}).errors['']).toMatch(/not complete/);
  });

  it('keeps security codes out of what is stored and shown', () => {
    const typed = { ...details, card: { cvv2: '999', CVC: '999', shipping: 'fast' } };
    expect(withoutSecurityCodes(typed, card)).toEqual({
      ...details,
      code: undefined,
      card: { shipping: 'fast' },
    });
    expect(describeDetails(card, details)).toEqual([
      ['Card number', '4111111111111111'],
      ['Security code', '•••'],
      ['Billing address: Zip', '10001'],
    ]);
  });

  it.each(['Card CVV2', 'Código de seguridad', 'Code de sécurité', 'Kartenprüfnummer'])(
    'knows a security code by the title %s',
    (title) => expect(withoutSecurityCodes({ x: '123' }, one(text({ title })))).toEqual({}),
  );
});

describe('a typed value', () => {
  it.each([
    [text({ pattern: '^[A-Z]{2}\\d{20}$' }), ' de89 3704\u00a00044 0532 0130 00 ', 'DE89370400440532013000'],
    [text({ pattern: '^254\\d{9}$' }), '\u202a+254 (712) 345‑678\u202c', '254712345678'],
    [text({ pattern: '^\\+\\d+$' }), '＋２５４ ٧١٢', '+254712'],
    [text({ pattern: '^bc1[a-z0-9]+$' }), 'BC1QW508', 'bc1qw508'],
    [text(), ' Zoe\u0308  de la Cruz ', 'Zoë  de la Cruz'],
    [text({ format: 'email' }), ' a@example.org\n', 'a@example.org'],
    [text(), 12345, '12345'],
    [{ enum: ['CHECKING', 'SAVINGS'] }, ' savings', 'SAVINGS'],
    [{ oneOf: [{ const: 1, title: 'One' }, { const: 2 }] }, 'one', 1],
    [{ const: 'fixed' }, undefined, 'fixed'],
    [{ type: 'number', multipleOf: 0.01 }, '1.234,56', 1234.56],
    [{ type: 'integer', maximum: 0 }, '-3', -3],
    [{ type: 'boolean' }, undefined, false],
    [{ type: 'array', items: { type: 'integer' } }, '1\n 2\n', [1, 2]],
  ])('is tidied to fit %j', (rules, typed, x) => {
    expect(checkPaymentDetails(one(rules), { x: typed })).toEqual({ ok: true, details: { x } });
    expect(checkPaymentDetails(one(rules), { x })).toEqual({ ok: true, details: { x } });
  });

  it.each([
    [text({ pattern: '^\\d+$' }), '1.50', /not in the form/],
    [text({ pattern: '^\\d+$' }), '-150', /not in the form/],
    [text({ pattern: '^[a-km-zA-HJ-NP-Z1-9]+$' }), '1LMcKlPmweb', /not in the form/],
    [text({ format: 'email' }), 'nobody', /email address/],
    [text({ format: 'date' }), '2030-02-30', /a date/],
    [text({ maxLength: 2 }), 'abc', /at most 2 characters/],
    [text(), 'a'.repeat(5000), /too long/],
    [{ enum: ['a', 'b'] }, 'c', /Choose one/],
    [{ type: 'integer' }, '1.5', /whole number/],
    [{ type: 'number' }, '1,234', /without thousands separators/],
    [{ type: 'integer' }, '12345678901234567890', /15 digits/],
    [{ type: 'number', minimum: 5 }, '4', /5 or more/],
  ])('is refused by %j', (rules, typed, problem) => {
    expect(checkPaymentDetails(one(rules), { x: typed }).errors.x).toMatch(problem);
  });
});

describe('a hostile schema', () => {
  const typed = { x: `${'a'.repeat(200)}!` };

  it('cannot backtrack in a pattern, a property pattern or a format', () => {
    expect(checkPaymentDetails(one(text({ pattern: '^(a+)+$' })), typed).ok).toBe(false);
    expect(checkPaymentDetails(one(text({ format: 'url' })), { x: `http://${typed.x} ^` }).ok).toBe(false);
    const names = { required: [typed.x], patternProperties: { '^(a+)+$': false } };
    expect(checkPaymentDetails(names, { [typed.x]: 'b' }).ok).toBe(true);
  });

  it('cannot loop or fetch through $ref', () => {
    for (const $ref of ['#', '#/properties/x', 'http://localhost:1/schema', '#/__proto__']) {
      expect(checkPaymentDetails(one({ $ref }), { x: 'a' })).toEqual({ ok: true, details: { x: 'a' } });
    }
  });

  it('is refused when it unfolds, nests or repeats too far', () => {
    const level = (n) => [n, { allOf: Array(9).fill({ $ref: `#/$defs/${n + 1}` }) }];
    const laughs = {
      ...one({ $ref: '#/$defs/0' }),
      $defs: Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map(level)),
    };
    const deep = Array(5000).fill().reduce(one, text());
    const patterns = one({ allOf: Array(400).fill({ pattern: '(a?){999}b' }) });
    for (const schema of [laughs, deep, patterns, one(text({ title: 'a'.repeat(200_000) }))]) {
      expect(checkPaymentDetails(schema, typed).errors['']).toMatch(/form cannot be used/);
    }
  });

  it('cannot reach a prototype', () => {
    const schema = JSON.parse(
      '{"properties":{"__proto__":{"properties":{"a":{}}},"constructor":{"type":"string"}}}',
    );
    const checked = checkPaymentDetails(schema, JSON.parse('{"__proto__":{"a":"1"}}'));
    expect(JSON.stringify(checked.details)).toBe('{"__proto__":{"a":"1"}}');
    expect({}.a).toBeUndefined();
  });
});

it('offers a given recipient only the forms that have a place for their account', () => {
  const form = (...names) => ({
    type: 'object',
    required: names,
    properties: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
  });
  const given = { holder: 'Ada', iban: 'DE89', reference: 'Order 7' };
  expect(takesGiven(form('holder', 'iban', 'city'), given)).toBe(true);
  expect(takesGiven(form('iban'), given)).toBe(true);
  expect(takesGiven(form('holder', 'accountNumber'), given)).toBe(false);
  expect(takesGiven({}, given)).toBe(false);
});

it('tells a one-off reference from what names an account', () => {
  const account = { iban: 'DE89', memo: '1234', accountReference: 'A7' };
  expect(withoutReferences({ ...account, paymentReference: 'Rent', note: 'Thanks' })).toEqual(account);
});

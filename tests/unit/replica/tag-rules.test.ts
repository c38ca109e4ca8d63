import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import replacement from '../../../lib/protocols/dwn/sdk/ajv.ts';
import { outcome, SEEDED } from './originals.ts';

const fromEngine = createRequire(createRequire(import.meta.url).resolve('@tbd54566975/dwn-sdk-js'));
const theirs = new (fromEngine('ajv/dist/2020.js').default)({ logger: false });
const ours = new replacement.default();

const small = fc.integer({ min: 0, max: 3 });
const scalar = fc.oneof(small, fc.constantFrom('', 'a', 'ab', '😀😀', 1.5, -1, true));
const someOf = (keywords) =>
  fc
    .uniqueArray(fc.constantFrom(...Object.keys(keywords)), { maxLength: 3 })
    .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, keywords[name]]))))
    .map((schema) => ({ ...schema }));
const valueKeywords = {
  type: fc.constantFrom('string', 'number', 'integer', 'boolean'),
  enum: fc.uniqueArray(scalar, { maxLength: 4 }),
  ...Object.fromEntries(
    ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'minLength', 'maxLength'].map((name) => [
      name,
      fc.oneof({ arbitrary: small, weight: 9 }, scalar),
    ]),
  ),
};
const itemRule = someOf({
  ...valueKeywords,
  const: scalar,
  multipleOf: small,
  pattern: fc.constantFrom('^a', 'b$', '^\\w*$'),
  not: someOf(valueKeywords),
  anyOf: fc.array(someOf(valueKeywords), { maxLength: 2 }),
  oneOf: fc.array(someOf(valueKeywords), { maxLength: 2 }),
  description: fc.constant('text'),
  unheardOf: small,
});
const listRule = someOf({
  type: fc.constant('array'),
  items: itemRule,
  contains: itemRule,
  minContains: small,
  maxContains: small,
  minItems: small,
  maxItems: small,
  uniqueItems: fc.boolean(),
});

function verdict(ajv, rule, rules, tags) {
  if (!ajv.validateSchema(rule)) return 'malformed';
  return ajv.compile({ type: 'object', properties: { tag: rule }, ...rules })(tags);
}

it("gives Ajv's verdict on tag rules, and on tags under them", async () => {
  const seen = new Set();
  const rules = fc.record({ required: fc.subarray(['tag']), additionalProperties: fc.boolean() });
  const tags = fc.oneof(
    { arbitrary: fc.record({ tag: fc.oneof(scalar, fc.array(scalar, { maxLength: 4 })) }), weight: 9 },
    fc.record({ other: scalar }),
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(someOf(valueKeywords), listRule), rules, tags, async (...input) => {
      const expected = await outcome(() => verdict(theirs, ...input));
      seen.add(expected);
      expect(await outcome(() => verdict(ours, ...input))).toBe(expected);
    }),
    { ...SEEDED, numRuns: 800 },
  );
  expect(seen).toEqual(new Set([true, false, 'malformed', 'throws']));
});

it('is not stalled by a pattern that backtracks', () => {
  const rule = { type: 'array', items: { pattern: '^(a+)+$' } };
  expect(verdict(ours, rule, { required: [] }, { tag: [`${'a'.repeat(5000)}!`] })).toBe(false);
});

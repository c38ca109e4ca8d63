import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createBudget } from '../../../../lib/protocols/forms/budget.ts';
import { createPatternTest } from '../../../../lib/protocols/forms/pattern.ts';

const test = (source, text) => createPatternTest(source, createBudget())(text);

it.each([
  [
    '^(?!000|666)\\d{3}-(?!00)\\d{2}-(?!0000)\\d{4}$',
    ['123-45-6789', '666-45-6789', '123-00-6789', '123-45-0000'],
  ],
  ['^(?=.*[A-Z])(?=.*\\d).{4,}$', ['abC1', 'abc1', 'C1', '😀😀C1']],
  ['^(?!\\s*$).+', ['  ', ' a', '']],
  ['^(?:(?!--)[a-z-]){1,10}$', ['a-b', 'a--b']],
  ['^[(?=]+$', ['(?=', 'a']],
  ['^\\p{L}+(?<!x)$', ['Zoë', 'Max']],
  ['^(?<area>\\d{2})\\u002d\\d$', ['12-3', '1-23']],
])('agrees with RegExp on %s', (source, texts) => {
  for (const text of texts) expect(test(source, text), text).toBe(new RegExp(source, 'u').test(text));
});

it('agrees with RegExp on generated patterns with lookaheads', () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.array(tie('part'), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('')),
    part: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '.', 'a*', 'b+', '[ab]?', '^', '$', '\\b'),
      fc.tuple(fc.constantFrom('(?=', '(?!', '('), tie('pattern')).map(([open, body]) => `${open}${body})`),
      fc.tuple(tie('pattern'), tie('pattern')).map(([left, right]) => `(?:${left}|${right})`),
    ),
  }));
  const texts = fc.string({ unit: fc.constantFrom(...'ab '), maxLength: 6 });
  const property = fc.property(pattern, texts, (source, text) => {
    expect(test(source, text)).toBe(new RegExp(source, 'u').test(text));
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});

it.each(['^(a+)+$', '^(a|aa)*$', '^(?=(a*)*b)', '^(.*a){20}$'])(
  'answers for %s, which freezes RegExp',
  (source) => {
    expect(test(source, `${'a'.repeat(100)}!`)).toBe(false);
  },
);

it.each(['(a)\\1', '(', 'a)', '(?=a', `(${'a'.repeat(900)}){1000}`, 'a'.repeat(3000)])(
  'does not run what it cannot run safely (%#)',
  (source) => expect(test(source, 'aa')).toBeUndefined(),
);

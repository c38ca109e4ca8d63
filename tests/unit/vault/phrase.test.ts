import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePhrase, readPhrase } from '../../../lib/features/vault/phrase.ts';

const PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const WORDS = PHRASE.split(' ');
const LONG = `${'abandon '.repeat(23)}art`;

it.each([
  ['capitals', PHRASE.toUpperCase()],
  ['capitals from a Turkish keyboard', PHRASE.toLocaleUpperCase('tr')],
  ['numbered lines', WORDS.map((word, index) => `${index + 1}. ${word}`).join('\r\n')],
  ['numbers without spaces', WORDS.map((word, index) => `${index + 1})${word}`).join('')],
  ['numbers from zero', WORDS.map((word, index) => `${index}: ${word}`).join(' ')],
  [
    'ordinals',
    WORDS.map((word, index) => `${index + 1}${['st', 'nd', 'rd'][index] ?? 'th'} ${word}`).join(' '),
  ],
  [
    'two columns',
    WORDS.slice(0, 6)
      .map((word, row) => `${row + 1} ${word}\t${row + 7} ${WORDS[row + 6]}`)
      .join('\n'),
  ],
  ['commas and quotes', `\ufeff ["${WORDS.join('", "')}"].  `],
  ['hyphens and odd spaces', WORDS.join('\u00a0-\u3000')],
  ['invisible characters inside words', PHRASE.replace('sausage', 'sau\u00adsa\u200dge')],
  [
    'full-width letters',
    PHRASE.replace(/[a-z]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0)),
  ],
])('reads %s', (_, typed) => expect(parsePhrase(typed)).toBe(PHRASE));

it('reads 24 words', () => expect(parsePhrase(LONG)).toBe(LONG));

it.each([
  ['sausgae', 'sausage'],
  ['sosage', 'sausage'],
  ['sausich', 'sausage'],
  ['yeer', 'year'],
])('points at %s and suggests %s', (typed, meant) => {
  const { unknownWords, problem } = readPhrase(WORDS.with(5, typed).join(' '));
  expect(unknownWords).toEqual([{ position: 6, suggestions: expect.arrayContaining([meant]) }]);
  expect(problem).toBe('Word 6 is not one that recovery phrases use.');
});

it.each([
  ['', 'this has 0 words'],
  [WORDS.slice(1).join(' '), 'this has 11 words'],
  [WORDS.with(0, 'winner').with(1, 'legal').join(' '), 'out of order'],
])('names what is wrong with "%s"', (typed, cause) => expect(() => parsePhrase(typed)).toThrow(cause));

it('gives a clear error for any other text', () => {
  const isRefused = (typed) => {
    expect(() => parsePhrase(typed)).toThrow(/recovery phrase/);
  };
  fc.assert(fc.property(fc.string({ unit: 'binary', maxLength: 4096 }), isRefused), { seed: 5, numRuns: 50 });
});

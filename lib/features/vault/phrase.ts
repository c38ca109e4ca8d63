import { generateMnemonic, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { WalletError } from '../../base/errors.ts';
import { formatCount } from '../../base/format.ts';

const WORD_COUNTS = [12, 24];
const MOST_SUGGESTIONS = 3;
const LONGEST_COMPARED = 12;
const OTHER_LANGUAGE =
  'This looks like a phrase in another language. The wallet takes English phrases only, and a translation would not be the same phrase.';

export interface PhraseReading {
  words: string[];
  /** Positions count from 1. */
  unknownWords: { position: number; suggestions: string[] }[];
  /** Quotes none of the words. Missing for a good phrase. */
  problem?: string;
}

export function generatePhrase(): string {
  return generateMnemonic(wordlist, 128);
}

/** A card with two columns is copied row by row, as "1 a 7 g 2 b 8 h". Its numbers give the order. */
function inNumberedOrder(text: string, words: string[]): string[] {
  const numbers = [...text.matchAll(/(\d+)[^\p{L}\d]*\p{L}/gu)].map(([, number]) => Number(number));
  const ordered = words.map((_, index) => words[numbers.indexOf(index + 1)]);
  return numbers.length === words.length && ordered.every((word) => word !== undefined) ? ordered : words;
}

/** Steel plates hold four letters of each word, and no two words of the list share those. */
const completed = (typed: string): string =>
  typed.length < 4 || wordlist.includes(typed)
    ? typed
    : (wordlist.find((word) => word.startsWith(typed)) ?? typed);

function wordsOf(typed: string): string[] {
  const text = typed
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\u00ad\u200c\u200d]/gu, '')
    .replace(/(?<=\d)(st|nd|rd|th)\b/g, '');
  return inNumberedOrder(text, text.match(/\p{L}+/gu) ?? []).map((word, index) =>
    index < Math.max(...WORD_COUNTS) ? completed(word) : word,
  );
}

/** Edits between two words, where swapping two neighbours counts as one. */
function editDistance(typed: string, word: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: word.length + 1 }, (_, column) => column);
  for (let row = 0; row < typed.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < word.length; column++) {
      const isSwap = typed[row] === word[column - 1] && typed[row - 1] === word[column];
      const costs = [
        (previous[column] ?? 0) + Number(typed[row] !== word[column]),
        (previous[column + 1] ?? 0) + 1,
        (current[column] ?? 0) + 1,
        isSwap ? (twoBack[column - 1] ?? 0) + 1 : Infinity,
      ];
      current.push(Math.min(...costs));
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[word.length] ?? 0;
}

function suggestionsFor(typed: string): string[] {
  const text = typed.slice(0, LONGEST_COMPARED);
  // No two words of the list share their first four letters, so those are a strong hint.
  const score = (word: string): number =>
    Math.min(editDistance(text, word), 3) - (word.slice(0, 4) === text.slice(0, 4) ? 1.5 : 0);
  return wordlist
    .map((word) => ({ word, score: score(word) }))
    .filter((candidate) => candidate.score < 3)
    .sort((first, second) => first.score - second.score)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ word }) => word);
}

/** Up to a third of the words of another Latin list are English words too. Chinese may come without spaces. */
const isForeign = ({ words, unknownWords }: PhraseReading): boolean =>
  (WORD_COUNTS.includes(words.length) && unknownWords.length >= words.length / 2) ||
  /^\p{Script=Han}{12,24}$/u.test(words.join(''));

function problemOf({ words, unknownWords: [unknown] }: PhraseReading): string | undefined {
  if (unknown) return `Word ${unknown.position} is not one that recovery phrases use.`;
  if (!WORD_COUNTS.includes(words.length)) {
    return `A recovery phrase has 12 or 24 words, and this has ${formatCount(words.length, 'word')}.`;
  }
  if (validateMnemonic(words.join(' '), wordlist)) return undefined;
  return 'These words do not make a recovery phrase. One is wrong, or they are out of order.';
}

/** Reads a phrase as people type it: in any case, numbered, and with anything between the words. */
export function readPhrase(typed: string): PhraseReading {
  const words = wordsOf(typed);
  const unknownWords = words
    .slice(0, Math.max(...WORD_COUNTS))
    .flatMap((word, index) =>
      wordlist.includes(word) ? [] : [{ position: index + 1, suggestions: suggestionsFor(word) }],
    );
  if (isForeign({ words, unknownWords })) return { words, unknownWords: [], problem: OTHER_LANGUAGE };
  return { words, unknownWords, problem: problemOf({ words, unknownWords }) };
}

/** The phrase in its one clean form. */
export function parsePhrase(typed: string): string {
  const { words, problem } = readPhrase(typed);
  if (problem) throw new WalletError('invalidRequest', problem);
  return words.join(' ');
}

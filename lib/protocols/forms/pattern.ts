// Someone else's regular expression, run by RE2, whose time is linear in the text.
import { RE2JS } from 're2js';
import type { Spend } from './budget.ts';

const LONGEST_PATTERN = 2000;
const LARGEST_PROGRAM = 20_000;
const LONGEST_TEXT_FOR_LOOKAHEAD = 256;
const COMPILE_STEPS = 50;

const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\(\?[=!]|\{\d+(?:,\d*)?\}|./gsu;

/** About how many instructions a pattern compiles to. Counted repeats multiply, so it is told beforehand. */
function programSize(source: string): number {
  const outer: number[] = [];
  let size = 0;
  let last = 0;
  for (const token of source.match(TOKEN) ?? []) {
    if (token.startsWith('(')) {
      outer.push(size);
      size = 0;
    } else if (token === ')') {
      last = size + 1;
      size = last + (outer.pop() ?? 0);
    } else if (/^\{\d/.test(token)) {
      size += last * Math.max(...(token.match(/\d+/g) ?? []).map(Number));
    } else {
      last = 1;
      size += 1;
    }
  }
  return size;
}

/** Undefined for what RE2 lacks, such as a backreference, and for what is no pattern at all. */
function compile(source: string, spend: Spend): RE2JS | undefined {
  const size = programSize(source);
  if (size > LARGEST_PROGRAM) return undefined;
  spend((size + source.length) * COMPILE_STEPS);
  try {
    return RE2JS.compile(RE2JS.translateRegExp(source), source.includes('(?<') ? RE2JS.LOOKBEHINDS : 0);
  } catch {
    return undefined;
  }
}

/** An assertion that holds at just those places in `text` where the lookahead does. */
function placesOf(body: string, negated: boolean, text: string, spend: Spend): string | undefined {
  const program = compile(body, spend);
  if (!program) return undefined;
  spend((program.programSize() * (text.length + 1) ** 2) / 2);
  const matcher = program.matcher(text);
  let offset = 0;
  const holds = [...text, ''].map((character) => {
    const found = matcher.find(offset) && matcher.start() === offset;
    offset += character.length;
    return found !== negated;
  });
  const steps = holds.map((here) => (here ? '(?:|[\\s\\S]' : '(?:[\\s\\S]')).join('');
  return `(?:(?<=^${steps}[^\\s\\S]${')'.repeat(holds.length)}))`;
}

/** RE2 has lookbehind but no lookahead. With the text known, each lookahead is a set of places in it. */
function withoutLookaheads(source: string, text: string, spend: Spend): string | undefined {
  const open = [{ opener: '', body: '' }];
  for (const token of source.match(TOKEN) ?? []) {
    if (token.startsWith('(')) {
      open.push({ opener: token, body: '' });
      continue;
    }
    let written: string | undefined = token;
    if (token === ')') {
      const { opener = '', body = '' } = open.pop() ?? {};
      written = opener === '(' ? `(${body})` : placesOf(body, opener === '(?!', text, spend);
    }
    const group = open.at(-1);
    if (!group || written === undefined) return undefined;
    group.body += written;
  }
  return open.length === 1 ? open[0]?.body : undefined;
}

/** Tests texts against a pattern. A test is undefined where the pattern cannot be run safely. */
export function createPatternTest(source: string, spend: Spend): (text: string) => boolean | undefined {
  if (source.length > LONGEST_PATTERN) return () => undefined;
  const looksAhead = /\(\?[=!]/.test(source);
  const fixed = looksAhead ? undefined : compile(source, spend);

  function programFor(text: string): RE2JS | undefined {
    if (!looksAhead) return fixed;
    if (text.length > LONGEST_TEXT_FOR_LOOKAHEAD) return undefined;
    const plain = withoutLookaheads(source, text, spend);
    return plain === undefined ? undefined : compile(plain, spend);
  }

  return (text) => {
    const program = programFor(text);
    spend((program?.programSize() ?? 0) * (text.length + 1));
    return program?.test(text);
  };
}

// A part of the search index: the words of 256 neighbouring rows, each once, with the rows that hold it.
// A typed word matches anywhere inside a stored one, so text without spaces needs no rules of its own.

export const ROWS_IN_SEGMENT = 256;
/** Starts the line of a protocol, path, schema or format. No word has a space, so none is taken for one. */
const TYPE_MARK = ' ';

/** It is a stored format. A row is given by its place in the segment, which is one byte. */
export interface Segment {
  number: number;
  /** The rows whose words are here. Any other must be read. */
  covered: Uint8Array;
  /** One to a line. */
  words: string;
  /** For each line in turn: how many rows hold it, less one, and then those rows. */
  holders: Uint8Array;
}

/** As `forSearch` spells them. */
export interface Searchable {
  content: string;
  types: string;
}

export const segmentOf = (rowId: number): number => Math.floor(rowId / ROWS_IN_SEGMENT);
export const splitWords = (text: string): string[] => text.split(/\s+/).filter(Boolean);

/** A type counts only for a word with a slash, or "note" and "text" would find every note. */
const asksForType = (word: string): boolean => word.includes('/');

export const holdsAll = ({ content, types }: Searchable, words: string[]): boolean =>
  words.every((word) => content.includes(word) || (asksForType(word) && types.includes(word)));

export function buildSegment(number: number, rows: Map<number, Searchable>): Segment {
  const places = new Map<string, number[]>();
  for (const [id, { content, types }] of rows) {
    for (const word of new Set([
      ...splitWords(content),
      ...splitWords(types).map((type) => TYPE_MARK + type),
    ])) {
      const known = places.get(word) ?? [];
      if (known.push(id % ROWS_IN_SEGMENT) === 1) places.set(word, known);
    }
  }
  return {
    number,
    covered: Uint8Array.from(rows.keys(), (id) => id % ROWS_IN_SEGMENT),
    words: [...places.keys(), ''].join('\n'),
    holders: Uint8Array.from([...places.values()].flatMap((held) => [held.length - 1, ...held])),
  };
}

function placesHolding({ words, holders }: Segment, word: string): Set<number> {
  const found = new Set<number>();
  let [line, list] = [0, 0];
  for (let match = words.indexOf(word); match >= 0; ) {
    const nextLine = words.indexOf('\n', line) + 1;
    const nextList = list + (holders[list] as number) + 2;
    if (match < nextLine) {
      if (words[line] !== TYPE_MARK || asksForType(word))
        for (const place of holders.subarray(list + 1, nextList)) found.add(place);
      match = words.indexOf(word, nextLine);
    }
    [line, list] = [nextLine, nextList];
  }
  return found;
}

/** For each row that the segment covers, by id: whether it holds all the words. */
export function matchesIn(segment: Segment, words: string[]): Map<number, boolean> {
  const holding = words.map((word) => placesHolding(segment, word));
  const first = segment.number * ROWS_IN_SEGMENT;
  return new Map(
    Array.from(segment.covered, (place) => [first + place, holding.every((places) => places.has(place))]),
  );
}

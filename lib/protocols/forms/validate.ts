import { type Schema, validate } from '@cfworker/json-schema';
import type { Spend } from './budget.ts';
import { createPatternTest } from './pattern.ts';
import { isMap, type JsonMap, listOf, mapSubschemas } from './schema.ts';

export interface Violation {
  /** Where in the value, as property names. */
  path: string[];
  keyword: string;
}

export interface ValidationOptions {
  spend: Spend;
  /** What a pattern that cannot be run safely counts as. */
  unsafePattern: 'matches' | 'fails';
  /** Lets the format `date` take a date with a time too. */
  datesMayHaveTimes?: boolean;
}

// The library's `url` backtracks without end, and its `regex` compiles the value.
const FORMATS = ['date', 'time', 'date-time', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uri', 'uuid'];
const STEPS_PER_NODE = 100;

const DATE_BOUNDS: Record<string, (time: number, bound: number) => boolean> = {
  formatMinimum: (time, bound) => time >= bound,
  formatMaximum: (time, bound) => time <= bound,
  formatExclusiveMinimum: (time, bound) => time > bound,
  formatExclusiveMaximum: (time, bound) => time < bound,
};

const onlyTexts = (allowed: string[]): JsonMap => ({ not: { type: 'string', not: { enum: allowed } } });

/** Every value and property name inside a value. */
function nodesOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [value];
  return [value, ...(isMap(value) ? Object.keys(value) : []), ...Object.values(value).flatMap(nodesOf)];
}

/**
 * The library would run patterns with RegExp, which a hostile one freezes. So each becomes the list of
 * those texts in the value that match it.
 */
function withoutPatterns(
  root: JsonMap,
  value: unknown,
  { spend, unsafePattern, datesMayHaveTimes }: ValidationOptions,
): unknown {
  const nodes = nodesOf(value);
  const texts = [...new Set(nodes.filter((node) => typeof node === 'string'))];
  const characters = texts.reduce((sum, text) => sum + text.length, 0);

  function matching(pattern: string): string[] {
    const test = createPatternTest(pattern, spend);
    return texts.filter((text) => test(text) ?? unsafePattern === 'matches');
  }

  function rewrite(schema: unknown): unknown {
    spend(nodes.length * STEPS_PER_NODE + characters);
    if (!isMap(schema)) return schema;
    const { pattern, patternProperties, format, ...rest } = mapSubschemas(schema, rewrite);
    const allOf = [...listOf(rest.allOf)];
    spend(nodes.length * (listOf(rest.enum).length + (rest.uniqueItems ? nodes.length : 0)));
    if (typeof pattern === 'string') allOf.push(onlyTexts(matching(pattern)));
    for (const [keyword, holds] of Object.entries(DATE_BOUNDS)) {
      const bound = Date.parse(String(rest[keyword]));
      if (keyword in rest) allOf.push(onlyTexts(texts.filter((text) => holds(Date.parse(text), bound))));
    }
    for (const [namePattern, subschema] of Object.entries(patternProperties ?? {})) {
      const names = matching(namePattern);
      allOf.push({ properties: Object.fromEntries(names.map((name) => [name, subschema])) });
      rest.properties = {
        ...Object.fromEntries(names.map((name) => [name, true])),
        ...(rest.properties ?? {}),
      };
    }
    const known = format === 'url' ? 'uri' : FORMATS.find((name) => name === format);
    if (known === 'date' && datesMayHaveTimes) {
      return { ...rest, allOf: [...allOf, { anyOf: [{ format: 'date' }, { format: 'date-time' }] }] };
    }
    return { ...rest, ...(known && { format: known }), ...(allOf.length > 0 && { allOf }) };
  }

  return rewrite(root);
}

/** The library looks for properties with `in`, which would find those of `Object.prototype`. */
function withoutPrototypes(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutPrototypes);
  if (!isMap(value)) return value;
  const copy: JsonMap = Object.create(null);
  for (const name of Object.keys(value)) copy[name] = withoutPrototypes(value[name]);
  return copy;
}

/** How a JSON value breaks a schema from `boundedSchema`. Throws `tooLarge` when the budget runs out. */
export function violationsOf(schema: JsonMap, value: unknown, options: ValidationOptions): Violation[] {
  const safe = withoutPatterns(schema, value, options) as Schema;
  const { errors } = validate(withoutPrototypes(value), safe, '2019-09', {}, false);
  return errors.map(({ instanceLocation, keyword }) => ({
    keyword,
    path: instanceLocation
      .split('/')
      .slice(1)
      .map((name) => decodeURI(name).replaceAll('~1', '/').replaceAll('~0', '~')),
  }));
}

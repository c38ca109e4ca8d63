// JSON Schema 2020-12 as far as tags need it: flat values, and lists of them. Verdicts and wording are Ajv's.
import { RE2JS } from 're2js';
import { BoundedMap } from '../../../base/bounded-map.ts';

// biome-ignore lint/suspicious/noExplicitAny: each keyword has an argument of its own type
type Argument = any;
export type Schema = boolean | Record<string, Argument>;

export interface Problem {
  instancePath: string;
  message: string;
}

interface Keyword {
  /** Values of other types pass. */
  on?: 'number' | 'string' | 'array';
  takes(argument: Argument): boolean;
  /** What is wrong with the value, if anything. */
  check?(value: Argument, argument: Argument, schema: Record<string, Argument>): string | false;
}

const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];
const typeOf = (value: unknown): string =>
  Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
const hasType = (value: unknown, type: string): boolean =>
  type === 'integer' ? Number.isInteger(value) : typeOf(value) === type;
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const fits = (schema: Schema, value: unknown): boolean => !problemOf(schema, value);

const anything = (): boolean => true;
const isNumber = (argument: unknown): boolean => typeof argument === 'number';
const isText = (argument: unknown): boolean => typeof argument === 'string';
const isCount = (argument: Argument): boolean => Number.isInteger(argument) && argument >= 0;
const isSchema = (argument: Argument): boolean => !malformationOf(argument);
const isSchemaList = (list: unknown): boolean =>
  Array.isArray(list) && list.length > 0 && list.every(isSchema);

const bound = (sign: string, holds: (value: number, limit: number) => boolean): Keyword => ({
  on: 'number',
  takes: isNumber,
  check: (value, limit) => !holds(value, limit) && `must be ${sign} ${limit}`,
});
const size = (on: 'string' | 'array', beyond: 'more' | 'fewer'): Keyword => ({
  on,
  takes: isCount,
  check: (value, limit) =>
    ([...value].length - limit) * (beyond === 'more' ? 1 : -1) > 0 &&
    `must NOT have ${beyond} than ${limit} ${on === 'string' ? 'characters' : 'items'}`,
});

// A site writes these patterns, so they run in linear time.
const patterns = new BoundedMap<string, RE2JS>(64);
const patternOf = (source: string): RE2JS =>
  patterns.remember(source, () => RE2JS.compile(RE2JS.translateRegExp(source)));

function checkContains(list: unknown[], wanted: Schema, schema: Record<string, Argument>): string | false {
  const { minContains: min = 1, maxContains: max } = schema;
  const count = list.filter((item) => fits(wanted, item)).length;
  const upTo = max === undefined ? '' : ` and no more than ${max}`;
  return (count < min || count > max) && `must contain at least ${min}${upTo} valid item(s)`;
}

const KEYWORDS: Record<string, Keyword> = {
  type: {
    takes: (type) => [type].flat().every((name) => TYPES.includes(name)),
    check: (value, type) => ![type].flat().some((name) => hasType(value, name)) && `must be ${type}`,
  },
  const: { takes: anything, check: (value, wanted) => !same(value, wanted) && 'must be equal to constant' },
  enum: {
    takes: Array.isArray,
    check: (value, allowed: unknown[]) =>
      !allowed.some((item) => same(item, value)) && 'must be equal to one of the allowed values',
  },
  not: { takes: isSchema, check: (value, schema) => fits(schema, value) && 'must NOT be valid' },
  anyOf: {
    takes: isSchemaList,
    check: (value, list: Schema[]) => !list.some((one) => fits(one, value)) && 'must match a schema in anyOf',
  },
  oneOf: {
    takes: isSchemaList,
    check: (value, list: Schema[]) =>
      list.filter((one) => fits(one, value)).length !== 1 && 'must match exactly one schema in oneOf',
  },
  allOf: {
    takes: isSchemaList,
    check: (value, list: Schema[]) =>
      list.map((one) => problemOf(one, value)).find(Boolean)?.message ?? false,
  },
  maximum: bound('<=', (value, limit) => value <= limit),
  minimum: bound('>=', (value, limit) => value >= limit),
  exclusiveMaximum: bound('<', (value, limit) => value < limit),
  exclusiveMinimum: bound('>', (value, limit) => value > limit),
  multipleOf: {
    ...bound('multiple of', (value, step) => Number.isInteger(value / step)),
    takes: (step) => isNumber(step) && step > 0,
  },
  maxLength: size('string', 'more'),
  minLength: size('string', 'fewer'),
  pattern: {
    on: 'string',
    takes: isText,
    check: (text, source) => !patternOf(source).matcher(text).find() && `must match pattern "${source}"`,
  },
  maxItems: size('array', 'more'),
  minItems: size('array', 'fewer'),
  items: { on: 'array', takes: isSchema },
  contains: { on: 'array', takes: isSchema, check: checkContains },
  minContains: { takes: isCount },
  maxContains: { takes: isCount },
  uniqueItems: {
    on: 'array',
    takes: (argument) => typeof argument === 'boolean',
    check: (list, unique) => unique && new Set(list).size < list.length && 'must NOT have duplicate items',
  },
  title: { takes: isText },
  description: { takes: isText },
  $comment: { takes: isText },
  default: { takes: anything },
  examples: { takes: Array.isArray },
};

const keywordNamed = (name: string): Keyword | undefined =>
  Object.hasOwn(KEYWORDS, name) ? KEYWORDS[name] : undefined;

/** The first keyword whose argument is of the wrong kind. */
export function malformationOf(schema: Schema, instancePath = ''): Problem | undefined {
  if (typeof schema === 'boolean') return undefined;
  if (typeOf(schema) !== 'object') return { instancePath, message: 'must be object,boolean' };
  const name = Object.keys(schema).find((key) => keywordNamed(key)?.takes(schema[key]) === false);
  if (name === undefined) return undefined;
  const { takes } = KEYWORDS[name] as Keyword;
  if (takes === isSchema) return malformationOf(schema[name], `${instancePath}/${name}`);
  return {
    instancePath: `${instancePath}/${name}`,
    message: takes === isNumber ? 'must be number' : 'is not valid',
  };
}

/** Throws for the schemas that Ajv's strict mode refuses to compile. */
export function assertCompilable(schema: Schema): void {
  if (typeof schema === 'boolean') return;
  const unknown = Object.keys(schema).find((name) => !keywordNamed(name));
  if (unknown) throw new Error(`strict mode: unknown keyword: "${unknown}"`);
  if (schema.enum?.length === 0) throw new Error('enum must have non-empty array');
  const { contains, minContains, maxContains, items, not, anyOf = [], oneOf = [], allOf = [] } = schema;
  const countsNothing = contains === undefined && (minContains ?? maxContains) !== undefined;
  const countsInVain = minContains === 0 && maxContains === undefined;
  if (countsNothing || countsInVain || (minContains ?? 1) > maxContains) {
    throw new Error('strict mode: "contains", "minContains" and "maxContains" do not fit together');
  }
  for (const inner of [contains, items, not, ...anyOf, ...oneOf, ...allOf]) assertCompilable(inner ?? true);
}

export function problemOf(schema: Schema, value: unknown, instancePath = ''): Problem | undefined {
  if (typeof schema === 'boolean')
    return schema ? undefined : { instancePath, message: 'boolean schema is false' };
  for (const [name, { on, check }] of Object.entries(KEYWORDS)) {
    if (schema[name] === undefined || (on && on !== typeOf(value))) continue;
    const message = check?.(value, schema[name], schema);
    if (message) return { instancePath, message };
    if (name !== 'items') continue;
    const problems = (value as unknown[]).map((item, at) =>
      problemOf(schema.items, item, `${instancePath}/${at}`),
    );
    if (problems.some(Boolean)) return problems.find(Boolean);
  }
  return undefined;
}

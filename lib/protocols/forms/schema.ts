// Someone else's JSON Schema, reduced to a finite tree of known keywords.
import { WalletError } from '../../base/errors.ts';

export type JsonMap = Record<string, unknown>;

const MOST_CHARACTERS = 100_000;
const MOST_SUBSCHEMAS = 500;
const DEEPEST = 16;

const ONE_SCHEMA = 'not if then else items additionalItems contains additionalProperties propertyNames';
const SCHEMA_LISTS = 'allOf anyOf oneOf prefixItems items';
const SCHEMA_MAPS = 'properties patternProperties dependentSchemas dependencies';
const NUMBERS = `minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength minItems
  maxItems minContains maxContains minProperties maxProperties`;
const TEXTS = `title description pattern format formatMinimum formatMaximum formatExclusiveMinimum
  formatExclusiveMaximum`;
const TYPES = 'string number integer boolean object array null';

const among = (names: string, name: unknown): boolean => names.split(/\s+/).includes(name as string);

export function isMap(value: unknown): value is JsonMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An object's or array's own member, and never an inherited one. */
export function member(parent: unknown, name: string): unknown {
  const has = typeof parent === 'object' && parent !== null && Object.hasOwn(parent, name);
  return has ? (parent as JsonMap)[name] : undefined;
}

export function mapValues(map: JsonMap, change: (value: unknown, name: string) => unknown): JsonMap {
  return Object.fromEntries(Object.entries(map).map(([name, value]) => [name, change(value, name)]));
}

/** A copy in which each direct subschema has gone through `change`. */
export function mapSubschemas(schema: JsonMap, change: (subschema: unknown) => unknown): JsonMap {
  return mapValues(schema, (value, keyword) => {
    if (Array.isArray(value)) return among(SCHEMA_LISTS, keyword) ? value.map(change) : value;
    if (among(ONE_SCHEMA, keyword)) return change(value);
    if (!among(SCHEMA_MAPS, keyword) || !isMap(value)) return value;
    return mapValues(value, (item) =>
      keyword === 'dependencies' && Array.isArray(item) ? item : change(item),
    );
  });
}

function isWellFormed([keyword, value]: [string, unknown]): boolean {
  if (keyword === 'type') return [value].flat().every((type) => among(TYPES, type));
  if (keyword === 'required') return Array.isArray(value) && value.every((name) => typeof name === 'string');
  if (Array.isArray(value)) return among(`${SCHEMA_LISTS} enum const`, keyword);
  if (isMap(value)) return among(`${ONE_SCHEMA} ${SCHEMA_MAPS} dependentRequired const`, keyword);
  if (typeof value === 'boolean') return among(`${ONE_SCHEMA} uniqueItems writeOnly const`, keyword);
  if (typeof value === 'number') return among(`${NUMBERS} const`, keyword);
  return among(`${TEXTS} const`, keyword) && (value !== null || keyword === 'const');
}

/** Only a pointer into the same schema is followed: nothing is ever fetched. */
function pointedAt(root: unknown, reference: unknown): unknown {
  if (typeof reference !== 'string' || !/^#(\/|$)/.test(reference)) return undefined;
  const names = reference.split('/').slice(1);
  return names.map((name) => name.replaceAll('~1', '/').replaceAll('~0', '~')).reduce(member, root);
}

/**
 * Puts each `$ref` in place, and leaves out what is not a well-formed keyword. A reference to itself or
 * to elsewhere allows anything. Throws `tooLarge` past the limits.
 */
export function boundedSchema(untrusted: unknown): JsonMap {
  const tooLarge = new WalletError('tooLarge', 'The rules are too large to check.');
  let subschemas = 0;
  let characters = JSON.stringify(untrusted ?? null).length;

  function copy(schema: unknown, ancestors: unknown[]): JsonMap | boolean {
    if (++subschemas > MOST_SUBSCHEMAS || ancestors.length > DEEPEST) throw tooLarge;
    if (!isMap(schema) || ancestors.includes(schema)) return schema !== false;
    const target = pointedAt(untrusted, schema.$ref);
    if (target !== undefined) characters += JSON.stringify(target).length;
    if (characters > MOST_CHARACTERS) throw tooLarge;
    const descend = (subschema: unknown): JsonMap | boolean => copy(subschema, [...ancestors, schema]);
    const own = mapSubschemas(Object.fromEntries(Object.entries(schema).filter(isWellFormed)), descend);
    return target === undefined ? own : { ...own, allOf: [descend(target), ...listOf(own.allOf)] };
  }

  const root = copy(untrusted, []);
  return isMap(root) ? root : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

// The form that a payment method's `requiredPaymentDetails` describes.
import { labelFor, namesSecurityCode } from './labels.ts';
import { boundedSchema, isMap, type JsonMap, listOf, member } from './schema.ts';

/** Nested like the details, with each value as it was typed. */
export type FormValues = Record<string, unknown>;

export interface Option {
  value: unknown;
  label: string;
}

export interface Field {
  name: string;
  /** The names from the top of the details down to this one. */
  path: string[];
  label: string;
  description?: string;
  kind: 'text' | 'number' | 'boolean' | 'choice' | 'list' | 'group';
  required: boolean;
  /** Never stored, and never shown back. */
  secret: boolean;
  options: Option[];
  /** The members of a group. */
  fields: Field[];
  /** The rules that always apply to its value. */
  schema: JsonMap;
  /** The same as one set of keywords, for hints and messages. */
  keywords: JsonMap;
}

const MOST_FIELDS = 100;

/** The schema and all that `allOf` joins to it. */
function certainParts(schema: unknown): JsonMap[] {
  return isMap(schema) ? [schema, ...listOf(schema.allOf).flatMap(certainParts)] : [];
}

/** Those too that apply only in some cases. Their properties are offered, but not required. */
function possibleParts(schema: unknown): JsonMap[] {
  return certainParts(schema).flatMap((part) => {
    const dependent = Object.values({ ...(part.dependencies ?? {}), ...(part.dependentSchemas ?? {}) });
    const cases = [...listOf(part.oneOf), ...listOf(part.anyOf), part.then, part.else, ...dependent];
    return [part, ...cases.flatMap(possibleParts)];
  });
}

const merged = (parts: JsonMap[]): JsonMap => Object.assign({}, ...parts.toReversed());

function optionsOf(keywords: JsonMap): Option[] {
  const labelled = (value: unknown, title?: unknown): Option => ({
    value,
    label: String(title ?? (typeof value === 'string' ? value : JSON.stringify(value))).slice(0, 200),
  });
  if ('const' in keywords) return [labelled(keywords.const)];
  if ('enum' in keywords) return listOf(keywords.enum).map((value) => labelled(value));
  const cases = listOf(keywords.oneOf ?? keywords.anyOf).map((item) => merged(certainParts(item)));
  if (!cases.every((item) => 'const' in item || 'enum' in item)) return [];
  return cases.flatMap((item) => ('const' in item ? labelled(item.const, item.title) : optionsOf(item)));
}

function kindOf(keywords: JsonMap, options: Option[], fields: Field[]): Field['kind'] {
  const types = [keywords.type].flat();
  if (options.length > 0) return 'choice';
  if (types.includes('string')) return 'text';
  if (fields.length > 0 || types.includes('object')) return 'group';
  if (types.includes('number') || types.includes('integer')) return 'number';
  if (types.includes('boolean')) return 'boolean';
  return types.includes('array') ? 'list' : 'text';
}

function fieldsOf(parent: JsonMap, parentPath: string[]): Field[] {
  const [certain, possible] = [certainParts(parent), possibleParts(parent)];
  const rulesIn = (parts: JsonMap[], name: string): unknown[] =>
    parts.flatMap((part) => member(part.properties, name) ?? []);
  const names = possible.flatMap((part) => [...Object.keys(part.properties ?? {}), ...listOf(part.required)]);

  return [...new Set(names as string[])].slice(0, MOST_FIELDS).flatMap((name): Field[] => {
    const rules = rulesIn(certain, name);
    if (rules.includes(false)) return [];
    const cases = rulesIn(possible, name).filter(isMap);
    const schema = rules.length > 0 || cases.length === 0 ? { allOf: rules } : { anyOf: cases };
    const keywords = merged(certainParts({ allOf: rules.length > 0 ? rules : cases }));
    const path = [...parentPath, name];
    const options = optionsOf(rules.length > 0 ? keywords : schema);
    const fields = fieldsOf(schema, path);
    const label =
      String(keywords.title ?? '')
        .trim()
        .slice(0, 120) || labelFor(name);
    const description = (keywords.description as string | undefined)?.slice(0, 300);
    const kind = kindOf(keywords, options, fields);
    const isHidden = keywords.writeOnly === true || keywords.format === 'password';
    const secret = kind !== 'group' && (isHidden || [name, label].some(namesSecurityCode));
    const required = certain.some((part) => listOf(part.required).includes(name));
    return [{ name, path, label, description, kind, required, secret, options, fields, schema, keywords }];
  });
}

/** The form for a schema, or an error that names the limit that it passes. */
export function readForm(untrusted: unknown): { schema: JsonMap; fields: Field[] } {
  const schema = boundedSchema(untrusted);
  return { schema, fields: fieldsOf(schema, []) };
}

/** No fields for what is not a schema, or is too large a one; `checkPaymentDetails` names the latter. */
export function formFields(untrusted: unknown): Field[] {
  try {
    return readForm(untrusted).fields;
  } catch {
    return [];
  }
}

/** The fields that hold a value, in the order of the form. */
export function leafFields(fields: Field[]): Field[] {
  return fields.flatMap((field) => (field.kind === 'group' ? leafFields(field.fields) : field));
}

export const keyOf = (path: string[]): string => path.join('.');

export const valueAt = (values: unknown, path: string[]): unknown => path.reduce(member, values);

export function withValueAt(values: unknown, [name = '', ...rest]: string[], value: unknown): FormValues {
  const inner = rest.length > 0 ? withValueAt(member(values, name), rest, value) : value;
  return { ...(isMap(values) ? values : {}), [name]: inner };
}

/** The details as labelled text, for a review. */
export function describeDetails(schema: unknown, details: unknown): [label: string, text: string][] {
  const describe = (fields: Field[], values: unknown, prefix: string): [string, string][] =>
    Object.entries(isMap(values) ? values : {}).flatMap(([name, value]): [string, string][] => {
      const field = fields.find((candidate) => candidate.name === name);
      const label = prefix + (field?.label ?? labelFor(name));
      if (isMap(value)) return describe(field?.fields ?? [], value, `${label}: `);
      if (field?.secret || namesSecurityCode(name)) return [[label, '•••']];
      if (typeof value === 'boolean') return [[label, value ? 'Yes' : 'No']];
      const option = field?.options.find((candidate) => candidate.value === value);
      return [[label, option?.label ?? [value].flat().join(', ')]];
    });
  return describe(formFields(schema), details, '');
}

import type { Field, FormValues } from './fields.ts';
import { formFields } from './fields.ts';
import { namesSecurityCode } from './labels.ts';
import { isMap } from './schema.ts';

function strip(value: unknown, fields: Field[]): unknown {
  if (Array.isArray(value)) return value.map((item) => strip(item, []));
  if (!isMap(value)) return value;
  const entries = Object.entries(value).flatMap(([name, item]) => {
    const field = fields.find((candidate) => candidate.name === name);
    return field?.secret || namesSecurityCode(name) ? [] : [[name, strip(item, field?.fields ?? [])]];
  });
  return Object.fromEntries(entries);
}

/** Payment details as they may be stored. The schema finds codes that only their title gives away. */
export function withoutSecurityCodes(details: FormValues, schema?: unknown): FormValues {
  return strip(details, formFields(schema)) as FormValues;
}

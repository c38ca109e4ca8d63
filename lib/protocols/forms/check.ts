import { explain } from '../../base/errors.ts';
import { createBudget } from './budget.ts';
import { type Field, type FormValues, keyOf, leafFields, readForm } from './fields.ts';
import { problemWith } from './problems.ts';
import { type JsonMap, member } from './schema.ts';
import { isBlank, tidyValue } from './tidy.ts';
import { type ValidationOptions, violationsOf } from './validate.ts';

export type CheckedDetails =
  /** `details` goes in the RFQ. It is undefined for a method that has no schema. */
  | { ok: true; details: FormValues | undefined }
  /** `errors` is keyed by each field's path, joined with dots; the empty key is the form as a whole. */
  | { ok: false; errors: Record<string, string>; summary: string };

const LONGEST_VALUE = 2000;

/** Each field's tidied value, and what is wrong with it. Throws `tooLarge` for a hostile schema. */
function readValues(schema: JsonMap, fields: Field[], values: FormValues) {
  // The provider checks again, so a rule that cannot be run here must not stop a payment.
  const options: ValidationOptions = { spend: createBudget(), unsafePattern: 'matches' };
  const errors = new Map<string, string>();

  function readField(field: Field, typed: unknown): unknown {
    const refuse = (problem: string): undefined => void errors.set(keyOf(field.path), problem);
    if (field.kind === 'group')
      return field.required || !isBlank(typed) ? read(field.fields, typed) : undefined;
    if (JSON.stringify(typed ?? '').length > LONGEST_VALUE) return refuse('This is too long.');
    const broken = (value: unknown): string[] =>
      violationsOf(field.schema, value, options).map(({ keyword }) => keyword);
    const value = tidyValue(field, typed, (candidate) => broken(candidate).length === 0);
    if (value === undefined) return field.required ? refuse('This is required.') : undefined;
    const keywords = broken(value);
    return keywords.length > 0 ? refuse(problemWith(field, keywords)) : value;
  }

  function read(group: Field[], typed: unknown): FormValues {
    const entries = group.map((field) => [field.name, readField(field, member(typed, field.name))]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  const details = read(fields, values);
  // Rules across fields, such as "an IBAN or an account number".
  if (errors.size === 0 && fields.length > 0 && violationsOf(schema, details, options).length > 0) {
    errors.set('', 'These details are not complete, or do not go together. Check which the provider needs.');
  }
  return { details, errors };
}

/** The tidied value of each field that is right, beside the errors of the others. Never throws. */
export function reviewPaymentDetails(untrustedSchema: unknown, values: FormValues) {
  try {
    const { schema, fields } = readForm(untrustedSchema);
    return { fields, ...readValues(schema, fields, values) };
  } catch (error) {
    const errors = new Map([['', `The provider's form cannot be used. ${explain(error)}`]]);
    return { fields: [], details: {}, errors };
  }
}

/** Checks what was typed against a method's `requiredPaymentDetails`. Never throws. */
export function checkPaymentDetails(schema: unknown, values: FormValues = {}): CheckedDetails {
  if (schema === undefined || schema === null) return { ok: true, details: undefined };
  const { fields, details, errors } = reviewPaymentDetails(schema, values);
  if (errors.size === 0) return { ok: true, details };
  const labels = new Map(leafFields(fields).map(({ path, label }) => [keyOf(path), `${label}: `]));
  const summary = [...errors].map(([key, problem]) => (labels.get(key) ?? '') + problem).join(' ');
  return { ok: false, errors: Object.fromEntries(errors), summary };
}

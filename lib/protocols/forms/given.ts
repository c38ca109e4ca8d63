// Details that someone else has given, and that the user may add to but not change.
import canonicalize from 'canonicalize';
import { checkPaymentDetails, reviewPaymentDetails } from './check.ts';
import { type Field, type FormValues, formFields, keyOf, leafFields, valueAt } from './fields.ts';
import { withoutReferences } from './references.ts';
import { isMap } from './schema.ts';
import { isBlank } from './tidy.ts';

export const givenFields = (schema: unknown, given: FormValues): Field[] =>
  leafFields(formFields(schema)).filter(({ path }) => !isBlank(valueAt(given, path)));

function filledKeys(value: unknown, path: string[] = []): string[] {
  if (isBlank(value)) return [];
  if (!isMap(value)) return [keyOf(path)];
  return Object.entries(value).flatMap(([name, inner]) => filledKeys(inner, [...path, name]));
}

/** Whether this form pays the given recipient. One with no place for their IBAN would pay someone else. */
export function takesGiven(schema: unknown, given: FormValues): boolean {
  const needed = filledKeys(withoutReferences(given, schema));
  if (needed.length === 0) return isBlank(given) || formFields(schema).length > 0;
  const taken = givenFields(schema, given).map(({ path }) => keyOf(path));
  const held = needed.filter((key) => taken.includes(key));
  return held.length === needed.length || (held.length > 0 && checkPaymentDetails(schema, given).ok);
}

export function keepsGiven(schema: unknown, given: FormValues, values: FormValues): boolean {
  const [wanted, sent] = [given, values].map((details) => reviewPaymentDetails(schema, details).details);
  const isKept = ({ path }: Field): boolean =>
    valueAt(wanted, path) !== undefined &&
    canonicalize(valueAt(wanted, path)) === canonicalize(valueAt(sent, path));
  return takesGiven(schema, given) && givenFields(schema, given).every(isKept);
}

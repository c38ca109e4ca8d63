// Details that belong to one payment, and not to the account that it goes to.
import canonicalize from 'canonicalize';
import { type Field, type FormValues, formFields } from './fields.ts';
import { wordsOf } from './labels.ts';
import { isMap } from './schema.ts';

const REFERENCE =
  /\b(ref|reference|remittance|invoice|note|message|comment|description|purpose|narration|reason|referencia|concepto|verwendungszweck)\b/;

// An "account reference" says whose money it is. So does a memo or a tag at a crypto exchange.
const OF_AN_ACCOUNT = /\b(account|customer|memo|tag)\b/;

function strip(values: FormValues, fields: Field[]): FormValues {
  const entries = Object.entries(values).flatMap(([name, value]) => {
    const field = fields.find((candidate) => candidate.name === name);
    if (isMap(value)) return [[name, strip(value, field?.fields ?? [])]];
    const words = wordsOf(`${name} ${field?.label ?? ''}`);
    return REFERENCE.test(words) && !OF_AN_ACCOUNT.test(words) ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

export const withoutReferences = (details: FormValues, schema?: unknown): FormValues =>
  strip(details, formFields(schema));

export const isSameAccount = (first: FormValues, second: FormValues, schema?: unknown): boolean =>
  canonicalize(withoutReferences(first, schema)) === canonicalize(withoutReferences(second, schema));

import * as v from 'valibot';
import { WalletError } from './errors.ts';

/** Valibot's own messages quote the value that it received, which may be a secret. */
function describe(issue: v.BaseIssue<unknown>): string {
  if (issue.kind === 'schema' && issue.input === undefined) return 'is missing';
  if (issue.expected === 'never') return 'is not known';
  if (issue.kind === 'schema') return `must be ${issue.expected ?? 'of another kind'}`;
  return `fails the check ${issue.type.replaceAll('_', ' ')}${issue.expected ? ` ${issue.expected}` : ''}`;
}

/** Parses `input`, or throws `invalidRequest` naming the field. `subject` is like "The request". */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  subject: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, { abortEarly: true, message: describe });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const field = v.getDotPath(issue)?.slice(0, 200) ?? 'it';
  throw new WalletError('invalidRequest', `${subject} is not valid: ${field} ${issue.message}.`);
}

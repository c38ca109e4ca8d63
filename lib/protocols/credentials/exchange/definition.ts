// A presentation definition of DIF Presentation Exchange 2.0.
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { validate } from '../../../base/validate.ts';
import { boundedSchema } from '../../forms/schema.ts';
import { isJsonPath } from './json-path.ts';

const LARGEST_DEFINITION = 50_000;

const text = v.pipe(v.string(), v.nonEmpty('is empty'));
const count = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
const named = { name: v.nullish(text), purpose: v.nullish(text) };
const format = v.nullish(v.record(v.string(), v.unknown()));
const upTo = <Item extends v.GenericSchema>(most: number, item: Item) =>
  v.pipe(v.array(item), v.maxLength(most));

const FIELD = v.object({
  ...named,
  id: v.nullish(text),
  path: v.pipe(
    upTo(20, v.pipe(v.string(), v.check(isJsonPath, 'is not a JSONPath'))),
    v.nonEmpty('is empty'),
  ),
  filter: v.nullish(v.pipe(v.unknown(), v.transform(boundedSchema))),
  optional: v.nullish(v.boolean()),
});

const DESCRIPTOR = v.object({
  ...named,
  id: text,
  format,
  group: v.nullish(v.array(v.string()), []),
  constraints: v.object({
    fields: v.nullish(upTo(50, FIELD), []),
    limit_disclosure: v.nullish(v.string()),
    subject_is_issuer: v.nullish(v.string()),
  }),
});

export interface Requirement {
  rule: 'all' | 'pick';
  count?: number;
  min?: number;
  max?: number;
  from?: string;
  from_nested?: Requirement[];
}

const REQUIREMENT: v.GenericSchema<Requirement> = v.pipe(
  v.object({
    rule: v.picklist(['all', 'pick']),
    count,
    min: count,
    max: count,
    from: v.optional(v.string()),
    from_nested: v.optional(v.array(v.lazy(() => REQUIREMENT))),
  }),
  v.check(({ from, from_nested }) => !from !== !from_nested, 'needs either from or from_nested'),
);

const DEFINITION = v.object({
  ...named,
  id: text,
  format,
  input_descriptors: upTo(50, DESCRIPTOR),
  submission_requirements: v.nullish(v.array(REQUIREMENT)),
});

export type Definition = v.InferOutput<typeof DEFINITION>;
export type Descriptor = v.InferOutput<typeof DESCRIPTOR>;
export type FieldRule = v.InferOutput<typeof FIELD>;

/** Throws an error that names what is wrong with it. */
export function readDefinition(untrusted: unknown): Definition {
  if (JSON.stringify(untrusted ?? null).length > LARGEST_DEFINITION) {
    throw new WalletError(
      'tooLarge',
      `The presentation definition is over ${LARGEST_DEFINITION} characters.`,
    );
  }
  const definition = validate(DEFINITION, untrusted, 'The presentation definition');
  const descriptors = definition.input_descriptors;
  for (const items of [descriptors, descriptors.flatMap(({ constraints }) => constraints.fields)]) {
    const ids = items.flatMap(({ id }) => id ?? []);
    if (new Set(ids).size < ids.length) {
      throw new WalletError(
        'invalidRequest',
        'The presentation definition is not valid: an id is used twice.',
      );
    }
  }
  return definition;
}

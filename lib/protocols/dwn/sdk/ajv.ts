// Stands for Ajv, with which the engine checks a protocol's `$tags` rules. Ajv compiles them with `eval`.
import { assertCompilable, malformationOf, type Problem, problemOf, type Schema } from './tag-schema.ts';

interface TagRules {
  properties: Record<string, Schema>;
  required: string[];
  additionalProperties: boolean;
}

type Tags = Record<string, unknown>;
type Validate = ((tags: Tags) => boolean) & { errors?: Problem[] };

function problemOfTags(
  { properties, required, additionalProperties }: TagRules,
  tags: Tags,
): Problem | undefined {
  const missing = required.find((name) => !Object.hasOwn(tags, name));
  if (missing !== undefined) return { instancePath: '', message: `must have required property '${missing}'` };
  if (!additionalProperties && Object.keys(tags).some((name) => !Object.hasOwn(properties, name))) {
    return { instancePath: '', message: 'must NOT have additional properties' };
  }
  return Object.entries(properties)
    .filter(([name]) => Object.hasOwn(tags, name))
    .map(([name, schema]) => problemOf(schema, tags[name], `/${name}`))
    .find(Boolean);
}

class Ajv {
  errors: Problem[] = [];

  validateSchema(schema: Schema): boolean {
    const problem = malformationOf(schema);
    this.errors = problem ? [problem] : [];
    return !problem;
  }

  compile(rules: TagRules): Validate {
    if (new Set(rules.required).size < rules.required.length) {
      throw new Error('schema is invalid: data/required must NOT have duplicate items');
    }
    Object.values(rules.properties).forEach(assertCompilable);
    const validate: Validate = (tags) => {
      const problem = problemOfTags(rules, tags);
      validate.errors = problem && [problem];
      return !problem;
    };
    return validate;
  }

  errorsText(errors: Problem[], { dataVar }: { dataVar: string }): string {
    return errors.map(({ instancePath, message }) => `${dataVar}${instancePath} ${message}`).join(', ');
  }
}

// The engine reaches the class as a CommonJS default export.
export default { default: Ajv };

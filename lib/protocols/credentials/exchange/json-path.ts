// Someone else's JSONPath (RFC 9535), run within a budget.

import { FunctionExpressionType, JSONPathEnvironment, JSONPathError, type JSONValue } from 'json-p3';
import { WalletError } from '../../../base/errors.ts';
import type { Spend } from '../../forms/budget.ts';
import { createPatternTest } from '../../forms/pattern.ts';
import { member } from '../../forms/schema.ts';

const LONGEST_PATH = 500;
const STEPS_PER_READ = 20;

const syntax = new JSONPathEnvironment();

function compiles(path: string): boolean {
  try {
    return Boolean(syntax.compile(path));
  } catch {
    return false;
  }
}

// The first branch passes over quoted text, so that nothing inside it is rewritten.
const OLDER_SYNTAX =
  /('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|\[\(@\.length\s*-\s*(\d+)\)\]|([=!]=)=|\[([\p{L}_@][^\s[\]'",()]*)\]|(\.\.?)(?:(?=\[)|([\p{L}\p{N}_@$#][\p{L}\p{N}_@$#:/-]*))/gu;

/** Presentation Exchange is older than the RFC, and verifiers write what the libraries of its day took. */
function inStandardSyntax(path: string): string {
  if (compiles(path)) return path;
  return path.replace(OLDER_SYNTAX, (whole, quoted, fromEnd, comparison, bare, dots, name, at: number) => {
    if (quoted || comparison) return quoted ?? comparison;
    if (fromEnd) return `[-${fromEnd}]`;
    if (bare) return `['${bare}']`;
    const descent = dots === '..' ? dots : '';
    if (!name) return descent;
    if (!/^\d+$/.test(name)) return `${descent}['${name}']`;
    const isFraction = /[\s=<>-]\d+$/.test(path.slice(0, at));
    return isFraction ? whole : `${descent}[${name}]`;
  });
}

export const isJsonPath = (path: string): boolean =>
  path.length <= LONGEST_PATH && path.startsWith('$') && compiles(inStandardSyntax(path));

/** Descents, repeated selectors and nested filters multiply, and each of their steps reads the value. */
function metered(value: unknown, spend: Spend): unknown {
  spend(STEPS_PER_READ + (typeof value === 'string' ? value.length / 100 : 0));
  if (typeof value !== 'object' || value === null) return value;
  return new Proxy(value, { get: (target, name) => metered(Reflect.get(target, name), spend) });
}

/** The values that a path selects. Throws `tooLarge` when the budget runs out. */
export function selectValues(path: string, root: unknown, spend: Spend): unknown[] {
  const environment = new JSONPathEnvironment();
  // The library's own two would use RegExp.
  for (const name of ['match', 'search']) {
    environment.functionRegister.set(name, {
      argTypes: [FunctionExpressionType.ValueType, FunctionExpressionType.ValueType],
      returnType: FunctionExpressionType.LogicalType,
      call: (text, pattern) =>
        typeof text === 'string' &&
        typeof pattern === 'string' &&
        createPatternTest(name === 'match' ? `^(?:${pattern})$` : pattern, spend)(text) === true,
    });
  }
  // A longer path does more for each value that it reads.
  const weighted: Spend = (steps) => spend(steps * (1 + path.length / 50));
  spend(path.length * STEPS_PER_READ);
  try {
    const { nodes } = environment.query(inStandardSyntax(path), metered(root, weighted) as JSONValue);
    return nodes.map(({ location }) => location.map(String).reduce(member, root));
  } catch (cause) {
    if (!(cause instanceof JSONPathError)) throw cause;
    throw new WalletError('tooLarge', 'A path or a credential is nested too deeply.', { cause });
  }
}

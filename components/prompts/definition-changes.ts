import type { ProtocolReplacement } from '../../lib/features/apps/permissions/types.ts';

export interface DefinitionChange {
  /** Where in the definition, such as `structure › note › $actions`. */
  place: string;
  before?: string;
  after?: string;
}

const isBranch = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && Object.keys(value).length > 0;

const sortedKeys = (_: string, value: unknown): unknown =>
  isBranch(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

function leavesOf(value: unknown, path: string[] = []): [path: string, json: string][] {
  if (!isBranch(value)) return [[JSON.stringify(path), JSON.stringify(value, sortedKeys)]];
  return Object.entries(value).flatMap(([key, child]) => leavesOf(child, [...path, key]));
}

/** Every value that is added, removed or changed. */
export function definitionChanges({ installed, proposed }: ProtocolReplacement): DefinitionChange[] {
  const [before, after] = [new Map(leavesOf(installed)), new Map(leavesOf(proposed))];
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (path) => before.get(path) !== after.get(path),
  );
  // An empty object that gains its first member, or is left by its last, is no change of its own.
  const isMereParent = (path: string): boolean =>
    (before.get(path) ?? after.get(path)) === '{}' &&
    changed.some((other) => other.startsWith(`${path.slice(0, -1)},`));
  return changed
    .filter((path) => !isMereParent(path))
    .map((path) => ({
      place: (JSON.parse(path) as string[]).join(' › '),
      before: before.get(path),
      after: after.get(path),
    }));
}

import type { ProtocolRuleSet } from '@tbd54566975/dwn-sdk-js';

/** The rules of the records at a protocol path. */
export function ruleSetAt(structure: ProtocolRuleSet | undefined, path = ''): ProtocolRuleSet | undefined {
  return path
    .split('/')
    .reduce<ProtocolRuleSet | undefined>(
      (set, type) => (set && Object.hasOwn(set, type) ? set[type] : undefined),
      structure,
    );
}

/** Every protocol path, with its rules. */
export function pathsIn(structure: ProtocolRuleSet, above = ''): [path: string, rules: ProtocolRuleSet][] {
  return Object.entries(structure).flatMap(([type, rules]): [string, ProtocolRuleSet][] =>
    type.startsWith('$') ? [] : [[above + type, rules], ...pathsIn(rules, `${above}${type}/`)],
  );
}

/** The rules that let someone besides the owner see the records. */
export const readRulesOf = (rules?: ProtocolRuleSet) =>
  rules?.$actions?.filter(({ can }) =>
    can.some((action) => ['read', 'query', 'subscribe'].includes(action)),
  ) ?? [];

/** The context in which a role counts for a record of this context: as deep as the role is nested. */
export const contextOfRole = (role: string, contextId = ''): string =>
  contextId
    .split('/')
    .slice(0, role.split('/').length - 1)
    .join('/');

// Protocols from the time of `@web5/api` 0.8 use words that the engine has since dropped.

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** What the words meant while `can` took only one. `update` and `delete` were about others' records. */
const OLD_ACTIONS = new Map([
  ['write', ['create', 'update']],
  ['update', ['co-update']],
  ['delete', ['co-delete']],
]);

const listOf = (names: string[]): string => `[${names.map((name) => `'${name}'`).join(', ')}]`;

function adviceOnAction(can: unknown): string | undefined {
  if (typeof can === 'string') {
    return `in place of can: '${can}', write can: ${listOf(OLD_ACTIONS.get(can) ?? [can])}.`;
  }
  const hasWrite = Array.isArray(can) && can.includes('write');
  return hasWrite ? "in place of 'write' in can, write 'create', 'update'." : undefined;
}

function* adviceOn(ruleSet: unknown): Generator<string> {
  if (!isObject(ruleSet)) return;
  for (const [name, member] of Object.entries(ruleSet)) {
    if (name === '$globalRole' || name === '$contextRole') yield `in place of ${name}, write $role.`;
    if (!name.startsWith('$')) yield* adviceOn(member);
    if (name !== '$actions' || !Array.isArray(member)) continue;
    for (const action of member.filter(isObject)) {
      const advice = adviceOnAction(action.can);
      if (advice) yield advice;
    }
  }
}

/** What to write in place of a definition's outdated rules. Empty if it has none. */
export function adviceOnOutdatedRules(definition: unknown): string {
  const advice = new Set(adviceOn(isObject(definition) && definition.structure));
  return [...advice].map((text, index) => (index === 0 ? text : `I${text.slice(1)}`)).join(' ');
}

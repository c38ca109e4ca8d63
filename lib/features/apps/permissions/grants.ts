import * as v from 'valibot';
import type { Grant, Permission } from './types.ts';

export const PERMISSIONS = ['read', 'write', 'delete', 'query', 'subscribe'] as const satisfies Permission[];

const permissions = v.array(v.picklist(PERMISSIONS));

export const grantsSchema = v.array(
  v.union([v.object({ protocol: v.string(), permissions }), v.object({ schema: v.string(), permissions })]),
);

const targetOf = (grant: Grant): string =>
  'protocol' in grant ? `protocol ${grant.protocol}` : `schema ${grant.schema}`;

function holds(grants: Grant[], target: Grant, permission: Permission): boolean {
  return grants.some(
    (grant) => targetOf(grant) === targetOf(target) && grant.permissions.includes(permission),
  );
}

/** One grant for each target, with the permissions that pass `keep`. Empty grants are left out. */
function select(grants: Grant[], keep: (target: Grant, permission: Permission) => boolean): Grant[] {
  return [...new Map(grants.map((grant) => [targetOf(grant), grant])).values()]
    .map((target) => ({
      ...target,
      permissions: PERMISSIONS.filter((name) => holds(grants, target, name) && keep(target, name)),
    }))
    .filter((grant) => grant.permissions.length > 0);
}

export function unionOf(first: Grant[], second: Grant[] = []): Grant[] {
  return select([...first, ...second], () => true);
}

export function intersectionOf(first: Grant[], second: Grant[]): Grant[] {
  return select(first, (target, permission) => holds(second, target, permission));
}

export function differenceOf(wanted: Grant[], held: Grant[]): Grant[] {
  return select(wanted, (target, permission) => !holds(held, target, permission));
}

export function coversProtocol(grants: Grant[], protocol: string): boolean {
  return grants.some((grant) => 'protocol' in grant && grant.protocol === protocol);
}

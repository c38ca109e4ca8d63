import type { PermissionScope } from '@tbd54566975/dwn-sdk-js';
import { coversProtocol, unionOf } from '../permissions/grants.ts';
import type { Grant, Permission } from '../permissions/types.ts';

export type Scope = PermissionScope & { protocol: string };

/** What of an app's scopes the user allows. */
export interface Allowed {
  grants: Grant[];
  /** Whether it may replace the definitions of those protocols, which no prompt can then stop. */
  mayConfigure: boolean;
}

// Stock apps ask for the Messages scopes in order to sync. They give every record, so they count as reading.
function permissionOf(scope: Scope): Permission | undefined {
  if (scope.interface === 'Messages') return 'read';
  return scope.interface === 'Records' ? (scope.method.toLowerCase() as Permission) : undefined;
}

const isConfigure = (scope: Scope): boolean => scope.method === 'Configure';

/** As in @web5/agent: with these the app signs as the user, and with the others as itself. */
export const isDelegated = (scope: Scope): boolean => scope.interface === 'Records' || isConfigure(scope);

/** Scopes in the terms of the prompt. */
export function summarize(scopes: Scope[]): Allowed {
  const grants = scopes.map((scope) => {
    const permission = permissionOf(scope);
    return { protocol: scope.protocol, permissions: permission ? [permission] : [] };
  });
  return { grants: unionOf(grants), mayConfigure: scopes.some(isConfigure) };
}

export function isAllowed(scope: Scope, { grants, mayConfigure }: Allowed): boolean {
  const { protocol } = scope;
  const permission = permissionOf(scope);
  if (!permission) return coversProtocol(unionOf(grants), protocol) && (mayConfigure || !isConfigure(scope));
  return coversProtocol(
    grants.filter(({ permissions }) => permissions.includes(permission)),
    protocol,
  );
}

import { isMap } from '../../forms/schema.ts';
import type { ClaimPath, Credential, CredentialQuery } from './types.ts';

/** The values that a claims path pointer selects. */
export function claimsAt(root: unknown, path: ClaimPath): unknown[] {
  const follow = (value: unknown, step: ClaimPath[number]): unknown[] => {
    if (typeof step === 'string') return isMap(value) && Object.hasOwn(value, step) ? [value[step]] : [];
    if (!Array.isArray(value)) return [];
    return step === null ? value : value.filter((_, index) => index === step);
  };
  return path.reduce<unknown[]>((values, step) => values.flatMap((value) => follow(value, step)), [root]);
}

export function matchesQuery({ types, vc }: Credential, query: CredentialQuery): boolean {
  const hasTypes = query.types?.some((list) => list.every((type) => types.includes(type))) ?? true;
  return (
    hasTypes &&
    (query.claims ?? []).every(({ path, values }) =>
      claimsAt(vc, path).some((value) => values?.includes(value) ?? true),
    )
  );
}

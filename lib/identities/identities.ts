import { placeholder } from '../common/placeholder.ts';
import type { IdentityDirectory } from './types.ts';

export function createIdentities(_dependencies: unknown): IdentityDirectory {
  return placeholder('IdentityDirectory');
}

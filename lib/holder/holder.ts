import { placeholder } from '../common/placeholder.ts';
import type { CredentialSource } from './types.ts';

export function createHolder(_dependencies: unknown): CredentialSource {
  return placeholder('CredentialSource');
}

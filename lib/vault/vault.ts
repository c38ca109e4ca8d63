import { placeholder } from '../common/placeholder.ts';
import type { Keyring } from './types.ts';

export function createVault(_dependencies: unknown): Keyring {
  return placeholder('Keyring');
}

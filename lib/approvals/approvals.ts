import { placeholder } from '../common/placeholder.ts';
import type { Prompter } from './types.ts';

export function createApprovals(_dependencies: unknown): Prompter {
  return placeholder('Prompter');
}

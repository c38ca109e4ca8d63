import { placeholder } from '../common/placeholder.ts';
import type { Replica } from './types.ts';

export function createReplica(_dependencies: unknown): Replica {
  return placeholder('Replica');
}

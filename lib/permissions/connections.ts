import { placeholder } from '../common/placeholder.ts';
import type { ConnectionDirectory } from './types.ts';

export function createConnections(_dependencies: unknown): ConnectionDirectory {
  return placeholder('ConnectionDirectory');
}

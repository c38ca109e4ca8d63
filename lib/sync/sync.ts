import { placeholder } from '../common/placeholder.ts';
import type { SyncControl } from './types.ts';

export function createSync(_dependencies: unknown): SyncControl {
  return placeholder('SyncControl');
}

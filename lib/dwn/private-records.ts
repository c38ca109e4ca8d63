import { placeholder } from '../common/placeholder.ts';
import type { PrivateRecords } from './types.ts';

export function createPrivateRecords(_dependencies: unknown): PrivateRecords {
  return placeholder('PrivateRecords');
}

import { placeholder } from '../common/placeholder.ts';
import type { RecordEncryption } from './types.ts';

export function createRecordEncryption(_dependencies: unknown): RecordEncryption {
  return placeholder('RecordEncryption');
}

import { placeholder } from '../common/placeholder.ts';
import type { DwnClient } from './types.ts';

export function createDwnClient(_dependencies: unknown): DwnClient {
  return placeholder('DwnClient');
}

import { placeholder } from '../common/placeholder.ts';
import type { DidResolver } from '../did/types.ts';

export function createWalletResolver(_dependencies: unknown): DidResolver {
  return placeholder('DidResolver');
}

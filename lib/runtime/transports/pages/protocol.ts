import type { ErrorReport } from '../../../base/errors.ts';
import type { Topic } from '../../changes.ts';

export const WALLET_PORT = 'wallet';

export interface WalletRequest {
  id: number;
  method: string;
  input: unknown;
}

/** `all` after a gap in which anything may have changed. */
export type Changed = Topic[] | 'all';

export type WalletMessage =
  { id: number; result: unknown } | { id: number; error: ErrorReport } | { changed: Changed };

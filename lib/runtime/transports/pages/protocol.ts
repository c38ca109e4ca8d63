import type { ErrorReport } from '../../../base/errors.ts';

export const WALLET_PORT = 'wallet';

export interface WalletRequest {
  id: number;
  method: string;
  input: unknown;
}

export type WalletMessage =
  { id: number; result: unknown } | { id: number; error: ErrorReport } | { changed: string[] };

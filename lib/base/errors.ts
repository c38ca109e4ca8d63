import { diskFaultOf } from './disk-faults.ts';

/** The codes that a site can see. Wallet pages use the same ones. */
export type ErrorCode =
  | 'rejected'
  | 'notConnected'
  | 'forbidden'
  | 'invalidRequest'
  | 'tooLarge'
  | 'rateLimited'
  | 'locked'
  | 'unavailable';

/** A refusal whose message names the cause and is safe to show. */
export class WalletError extends Error {
  override readonly name: string = 'WalletError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export interface ErrorReport {
  code: ErrorCode;
  message: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as it crosses a port. */
export function reportOf(error: unknown): ErrorReport {
  if (error instanceof WalletError) return { code: error.code, message: error.message };
  return { code: 'unavailable', message: diskFaultOf(error) ?? messageOf(error) };
}

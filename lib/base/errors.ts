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

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is WalletError =>
  error instanceof WalletError && codes.includes(error.code);

/** The error's own words. Those of a library are no sentence for a screen: see `explain`. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const nameOf = (error: unknown): string => (error instanceof Error ? error.name : typeof error);

/** The refusal behind an error. Dexie wraps one that kept its database from opening. */
export function refusalIn(error: unknown): WalletError | undefined {
  if (error instanceof WalletError) return error;
  const fault = diskFaultOf(error);
  if (fault) return new WalletError('unavailable', fault, { cause: error });
  return error instanceof Error && 'inner' in error ? refusalIn(error.inner) : undefined;
}

/**
 * A refusal, which says its cause to whoever asked: the wallet is locked, a server is away, the disk is
 * full. Or the end of work that the wallet itself cut off, by a signal or by closing the database.
 */
export function isExpected(error: unknown): boolean {
  if (refusalIn(error)) return true;
  // Dexie gives an aborted transaction the same name as a signal does, and its cause as `inner`.
  const isCutOff = ['AbortError', 'DatabaseClosedError'].includes(nameOf(error));
  const inner: unknown = Reflect.get(Object(error), 'inner');
  return isCutOff && (!inner || isExpected(inner));
}

/** What to tell the user of any error. */
export function explain(error: unknown): string {
  return (
    refusalIn(error)?.message ??
    `The wallet met an unexpected error (${nameOf(error)}). Try again. If it happens again, report it with the problem log from the wallet's settings.`
  );
}

/** An error as it crosses a port. */
export function reportOf(error: unknown): ErrorReport {
  return { code: refusalIn(error)?.code ?? 'unavailable', message: explain(error) };
}

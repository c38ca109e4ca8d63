import type { GenericSchema, InferInput, InferOutput } from 'valibot';
import { WalletError } from '../base/errors.ts';
import type { DwnCall, SiteCall } from './transports/sites/call.ts';

/** A method for the wallet's own pages. Input and result cross a port, so both are JSON. */
export interface WalletMethod<Schema extends GenericSchema = GenericSchema, Result = unknown> {
  input: Schema;
  handle(input: InferOutput<Schema>): Result | Promise<Result>;
  /** Without it, the method is refused while the wallet is locked. */
  whileLocked?: boolean;
  /** Without it, a call waits while a restore or a removal has the features stopped. */
  whileStopped?: boolean;
}

/** A method for sites. Its handler decides whether it needs a connection or an unlock. */
export interface SiteMethod<Schema extends GenericSchema = GenericSchema, Result = unknown> {
  input: Schema;
  handle(input: InferOutput<Schema>, call: SiteCall): Result | Promise<Result>;
}

export type WalletMethods = Record<string, WalletMethod>;
export type SiteMethods = Record<
  string,
  { input: GenericSchema; handle(input: never, call: DwnCall): unknown }
>;

export type InputOf<Method extends { input: GenericSchema }> = InferInput<Method['input']>;
export type ResultOf<Method extends { handle(...input: never[]): unknown }> = Awaited<
  ReturnType<Method['handle']>
>;

export const WHILE_LOCKED = { whileLocked: true };

export function walletMethod<Schema extends GenericSchema, Result>(
  input: Schema,
  handle: (input: InferOutput<Schema>) => Result | Promise<Result>,
  options: Pick<WalletMethod, 'whileLocked' | 'whileStopped'> = {},
): WalletMethod<Schema, Result> {
  return { input, handle, ...options };
}

export function siteMethod<Schema extends GenericSchema, Result>(
  input: Schema,
  handle: (input: InferOutput<Schema>, call: SiteCall) => Result | Promise<Result>,
): SiteMethod<Schema, Result> {
  return { input, handle };
}

/** A method that is not in the table does not exist, and neither do those that objects inherit. */
export function lookUp<Method>(table: Record<string, Method>, name: string): Method {
  const method = Object.hasOwn(table, name) ? table[name] : undefined;
  if (!method) throw new WalletError('invalidRequest', `There is no method ${String(name).slice(0, 80)}.`);
  return method;
}

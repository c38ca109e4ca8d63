import type { GenericSchema, InferInput, InferOutput } from 'valibot';
import { WalletError } from '../base/errors.ts';
import type { SiteInput, SiteMethodName, SiteResult } from '../provider/contract.ts';
import type { DwnCall } from './transports/sites/call.ts';

/** A method for the wallet's own pages. Input and result cross a port, so both are JSON. */
export interface WalletMethod<Schema extends GenericSchema = GenericSchema, Result = unknown> {
  input: Schema;
  handle(input: InferOutput<Schema>): Result | Promise<Result>;
  /** Without it, the method is refused while the wallet is locked. */
  whileLocked?: boolean;
  /** Without it, a call waits while a restore or a removal has the features stopped. */
  whileStopped?: boolean;
}

/**
 * What a site's call must have before its handler runs. `unlock` includes a connection. A method that shows
 * a prompt needs no `unlock`, since the prompt asks for that itself.
 */
export type SiteNeed = 'nothing' | 'connection' | 'unlock';

/** A method for sites. The user may revoke or lock during any wait, so a handler checks again after one. */
export interface SiteMethod<Schema extends GenericSchema = GenericSchema, Result = unknown> {
  needs: SiteNeed;
  input: Schema;
  /** Throws for a call that is bound to be refused, so that the user is not asked to unlock for it. */
  checkBeforeUnlock?(input: InferOutput<Schema>, call: DwnCall): Promise<unknown>;
  handle(input: InferOutput<Schema>, call: DwnCall): Result | Promise<Result>;
}

export type WalletMethods = Record<string, WalletMethod>;
export type SiteMethods = Record<string, SiteMethod>;

/** An input's own members. What is nested in them is left to the schema, which is stricter than a type. */
type Members<Input> = [NonNullable<Input>] extends [never]
  ? unknown
  : unknown extends Input
    ? unknown
    : {
        [Key in keyof NonNullable<Input>]: NonNullable<NonNullable<Input>[Key]> extends object
          ? unknown
          : NonNullable<Input>[Key];
      };

/** The members that the page sends, and that the method's schema would drop. */
type Unread<Name extends SiteMethodName, Method> =
  Method extends SiteMethod<infer Schema>
    ? Exclude<keyof Members<SiteInput<Name>>, keyof InferOutput<Schema>>
    : never;

/** What a table must be to serve `window.web5`: all of the contract's methods, with its types, and no other. */
export type SiteContractFor<Table> = {
  [Name in SiteMethodName | keyof Table]: Name extends SiteMethodName
    ? Record<Unread<Name, Table[Name & keyof Table]>, 'is missing from the schema'> & {
        input: GenericSchema<unknown, Members<SiteInput<Name>>>;
        handle(...input: never[]): SiteResult<Name> | Promise<SiteResult<Name>>;
      }
    : never;
};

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
  needs: SiteNeed,
  input: Schema,
  handle: (input: InferOutput<Schema>, call: DwnCall) => Result | Promise<Result>,
  options: Pick<SiteMethod<NoInfer<Schema>>, 'checkBeforeUnlock'> = {},
): SiteMethod<Schema, Result> {
  return { needs, input, handle, ...options };
}

/** A method that is not in the table does not exist, and neither do those that objects inherit. */
export function lookUp<Method>(table: Record<string, Method>, name: string): Method {
  const method = Object.hasOwn(table, name) ? table[name] : undefined;
  if (!method) throw new WalletError('invalidRequest', `There is no method ${String(name).slice(0, 80)}.`);
  return method;
}

// The line between `bearer-wallet/web5` and the wallet for moving in. It is not part of the public API.
import type { DwnMessage, Identified, ProtocolDefinition, StatusResult } from './types.ts';

export const MOVE_IN = Symbol.for('bearer-wallet.moveIn');

export interface MoveInContract {
  /** The identity's file travels as the call's data, which no log or stored prompt ever holds. */
  'moveIn.start': {
    input: { displayName: string; recordCount: number; protocols: ProtocolDefinition[]; schemas: string[] };
    result: Identified;
  };
  'moveIn.add': { input: { did: string; message: DwnMessage }; result: StatusResult };
}

export type MoveIn = <Step extends 'start' | 'add'>(
  step: Step,
  input: MoveInContract[`moveIn.${Step}`]['input'],
  data?: Blob,
) => Promise<MoveInContract[`moveIn.${Step}`]['result']>;

import { STORED_BALANCE } from '../tbdex/model.ts';
import { labelFor } from './labels.ts';

/** A payin or payout method, as the user reads it. */
export function methodName({ kind, name }: { kind: string; name?: string }): string {
  if (kind === STORED_BALANCE) return 'Your balance';
  return name?.trim().slice(0, 80) || labelFor(kind.toLowerCase());
}

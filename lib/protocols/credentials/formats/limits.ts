import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';

const DEEPEST = 32;

/** A JWT's time, within what a Date can hold. */
export const seconds = v.nullish(v.pipe(v.number(), v.minValue(-8e12), v.maxValue(8e12)));

export function limitDepth(depth: number): void {
  if (depth > DEEPEST) {
    throw new WalletError('tooLarge', `The credential is nested more than ${DEEPEST} levels deep.`);
  }
}

export function limitNesting(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  limitDepth(depth);
  for (const item of Object.values(value)) limitNesting(item, depth + 1);
}

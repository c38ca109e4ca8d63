import { WalletError } from '../../base/errors.ts';

/** Counts the work that someone else's rules cause, and throws `tooLarge` once there has been too much. */
export type Spend = (steps: number) => void;

/** A step is about one instruction of a pattern on one character. */
export function createBudget(steps = 5_000_000): Spend {
  let left = steps;
  return (cost) => {
    left -= cost;
    if (left < 0) throw new WalletError('tooLarge', 'The rules are too complex to check.');
  };
}

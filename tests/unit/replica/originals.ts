import { resolve } from 'node:path';

/** A module of the engine as it was published. The wallet's own code gets it with our replacements. */
export const original = (path) => import(resolve('node_modules/@tbd54566975/dwn-sdk-js/dist/esm/src', path));

export const SEEDED = { seed: 4, numRuns: 300 };

/** What a call gives, or that it throws. */
export async function outcome(call) {
  try {
    return await call();
  } catch {
    return 'throws';
  }
}

// Long work that a button on one of the wallet's screens starts.
import { withPeakMemory } from './memory.ts';

export const MEGABYTE = 1024 * 1024;
export const UNTIL_DONE = { timeout: 0 };

export const button = (page, name) => page.getByRole('button', { name, exact: true });

async function failureOn(page) {
  throw new Error(await page.getByRole('alert').textContent(UNTIL_DONE));
}

/** `start` presses the button, and resolves when the work has ended well. */
export async function measure(page, start) {
  const began = performance.now();
  const failure = failureOn(page);
  failure.catch(() => {});
  const { addedBytes } = await withPeakMemory(page.context(), () => Promise.race([start(), failure]));
  return { time: performance.now() - began, megabytes: addedBytes / MEGABYTE };
}

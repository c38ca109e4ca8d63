const TIMEOUT = 60_000;
const POLL_INTERVAL = 25;

/** Repeats `step` until it gives something. Windows open, load and close under it at any moment. */
export async function eventually<Result>(
  what: string,
  step: () => Promise<Result | undefined>,
): Promise<Result> {
  for (const deadline = Date.now() + TIMEOUT; Date.now() < deadline; ) {
    const result = await step();
    if (result !== undefined) return result;
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
  }
  throw new Error(`Waited ${TIMEOUT / 1000} s in vain for ${what}.`);
}

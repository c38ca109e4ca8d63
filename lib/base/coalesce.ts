/** Gives calls that are made together, or while an earlier group runs, to `run` as one group. */
export function coalesce<Input, Result>(
  run: (inputs: Input[]) => Promise<Result[] | undefined>,
): (input: Input) => Promise<Result | undefined> {
  let waiting: { inputs: Input[]; results: ReturnType<typeof run> } | undefined;
  let running: Promise<unknown> = Promise.resolve();

  function nextGroup(): NonNullable<typeof waiting> {
    const inputs: Input[] = [];
    const results = running.then(() => {
      waiting = undefined;
      return run(inputs);
    });
    running = Promise.allSettled([results]);
    return { inputs, results };
  }

  return async (input) => {
    waiting ??= nextGroup();
    const index = waiting.inputs.push(input) - 1;
    return (await waiting.results)?.[index];
  };
}

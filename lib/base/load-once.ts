/**
 * Runs `load` at the first call, and gives every later call the same result. A failure is not kept: the
 * calls that waited for it get the error, and the next call loads again.
 */
export function loadOnce<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => {
    loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

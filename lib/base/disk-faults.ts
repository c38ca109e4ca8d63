// With `unlimitedStorage` there is no quota to exceed, so Chromium meets a full disk as a failed file operation.
const FAILED_FILE_OPERATION = /IO ?error|backing store|Connection is closing/i;

function withInnerErrors(error: unknown): { name?: string; message?: string }[] {
  if (typeof error !== 'object' || error === null) return [];
  const { inner, failures = [] } = error as { inner?: unknown; failures?: unknown[] };
  return [error, ...[inner, ...failures].flatMap(withInnerErrors)];
}

/** What to tell the user, when one of these errors of IndexedDB or Dexie comes from the disk. */
export function diskFaultOf(...errors: unknown[]): string | undefined {
  const all = errors.flatMap(withInnerErrors);
  if (all.some(({ name }) => name === 'QuotaExceededError'))
    return 'The disk is full, so nothing was saved. Free some space and try again.';
  const isFileFault = ({ name = '', message = '' }): boolean =>
    ['DataError', 'UnknownError'].includes(name) && FAILED_FILE_OPERATION.test(message);
  if (all.some(isFileFault))
    return 'The browser could not write its files, most likely because the disk is full. Free some space and try again.';
  return undefined;
}

import { WalletError } from './errors.ts';

const MAX_DATA_BYTES = 100 * 1024 * 1024;

/** For every way in which a record's data reaches the wallet from a page or a file. */
export function checkDataSize(size: number): void {
  if (size > MAX_DATA_BYTES) throw new WalletError('tooLarge', 'Record data may be at most 100 MB.');
}

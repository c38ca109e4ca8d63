import { WalletError } from '../../../base/errors.ts';

/** Runs code that reads what a server sent, and so throws where that is malformed. */
export async function fromServer<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw new WalletError('unavailable', 'The server sent a malformed record.', { cause });
  }
}

import { WalletError } from '../../../base/errors.ts';

export interface JobSlot<Job> {
  /** Replaces the job before it. Returns the id by which a page goes on with it. */
  start(job: Job): string;
  get(id: string): Job;
  end(): void;
}

/** A file crosses the port in chunks. What they share is in memory, so a stopped worker means starting again. */
export function createJobSlot<Job>(): JobSlot<Job> {
  let current: { id: string; job: Job } | undefined;
  return {
    start(job) {
      current = { id: crypto.randomUUID(), job };
      return current.id;
    },
    get(id) {
      if (current?.id !== id)
        throw new WalletError('unavailable', 'The wallet was interrupted. Nothing is lost: try again.');
      return current.job;
    },
    end() {
      current = undefined;
    },
  };
}

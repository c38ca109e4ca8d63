import { type Refusal, type RefusalStatus, refusalStatus } from '../lib/protocols/dwn/refusals.ts';

/** Thrown to refuse a request for a stated reason. Each transport puts the status into its own reply. */
export class Refused extends Error {
  readonly status: RefusalStatus;

  constructor(refusal: Refusal, detail: string) {
    super(detail);
    this.status = refusalStatus(refusal, detail);
  }
}

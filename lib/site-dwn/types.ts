import type { SiteCall } from '../approvals/types.ts';
import type { RecordData } from '../dwn/types.ts';

/** A site's call, with what the transport adds for records and subscriptions. */
export interface DwnCall extends SiteCall {
  /** When the page made it, in microseconds since 1970. It is the same in every copy of the call. */
  madeAt: number;
  /** Whether an earlier copy may already have had its effect. */
  resent: boolean;
  /** Fetches the data that the page offers. Large data stays in the page until this is called. */
  readData?: () => Promise<RecordData>;
  /** Sends record data ahead of the result, as fast as the page takes it. */
  deliver(data: RecordData): Promise<void>;
  /** Sends one of many answers. A later copy of the call gets the last `position` back. */
  push(item: unknown, position?: number): void;
  position?: number;
}

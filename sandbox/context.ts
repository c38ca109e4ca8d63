import type { RequestListener } from 'node:http';
import type { Listening } from './http.ts';

/** What each of the sandbox's servers starts from. */
export interface SandboxContext {
  dataDir: string;
  didRelayUrl: string;
  /** Listens on the port that `name` had last time, since DID documents and permissions hold addresses. */
  listen(name: string, handler: RequestListener): Promise<Listening>;
}

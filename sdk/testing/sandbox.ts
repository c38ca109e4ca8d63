import { startServers } from '../../sandbox/servers.ts';

/** A tbDEX provider that moves play money. */
export interface SandboxPfi {
  /** Its DID, which is what a user adds to the wallet. */
  did: string;
  /** The endpoint in its DID document. */
  url: string;
  /** Which tbDEX it speaks. */
  dialect: 'legacy' | 'final';
}

/** Real servers on loopback. */
export interface Sandbox {
  /** The published DWN server, unmended. */
  dwnUrl: string;
  /** The did:dht relay. */
  didRelayUrl: string;
  /** The demo notes app. Its playground is at `/playground.html`. */
  dappUrl: string;
  /** One provider of each dialect, the legacy one first. */
  pfis: SandboxPfi[];
  /** Stops every server, and removes the data unless `dataDir` was given. */
  stop(): Promise<void>;
}

/** Options of {@link startSandbox}. */
export interface SandboxOptions {
  /** Keeps data and ports between runs. By default the data is temporary. */
  dataDir?: string;
}

/** Starts the sandbox on free loopback ports. */
export function startSandbox(options?: SandboxOptions): Promise<Sandbox> {
  return startServers(options);
}

import { startServers } from '../../sandbox/servers.ts';

/** What the DWN server acts out. With nothing set, it answers at once. */
export interface DwnScript {
  /** Cuts every connection, open or new. The server keeps its data. */
  down?: boolean;
  /** The milliseconds that each HTTP request and each new socket waits. */
  delay?: number;
}

/** The sandbox's DWN server. */
export interface SandboxDwn {
  /** Its address. */
  url: string;
  /** Replaces the script, and resolves once the new one holds. */
  act(script?: DwnScript): Promise<void>;
}

/** What a provider acts out. With nothing set, it quotes fairly and pays out. */
export interface PfiScript {
  /** Drops every connection. */
  down?: boolean;
  /** `forged` is changed after signing. The others differ from the offer or the request, and are signed. */
  quote?: 'forged' | 'worse' | 'otherAmount' | 'otherCurrency';
  /** How long a quote is good for. */
  quoteSeconds?: number;
  /** The payout fails, and the money goes back. */
  refund?: boolean;
  /** Orders stay at their first status for as long as this is set. */
  paused?: boolean;
  /** Answers this many reads of an exchange with 401 or 404, in turn. */
  earlyErrors?: number;
  /** Answers 404 at `/balances`. */
  noBalances?: boolean;
  /** Loses the next message of a kind. */
  lose?: {
    /** Which message. */
    kind: 'rfq' | 'order' | 'close' | 'cancel';
    /** `request` loses it before it is handled, and `reply` after. */
    part: 'request' | 'reply';
  };
  /** Every request waits for what this returns. */
  delay?(path: string): unknown;
}

/** A tbDEX provider that moves play money. */
export interface SandboxPfi {
  /** Its DID, which is what a user adds to the wallet. */
  did: string;
  /** The endpoint in its DID document. */
  url: string;
  /** Which tbDEX it speaks. */
  dialect: 'legacy' | 'final';
  /** Replaces the script. */
  act(script?: PfiScript): void;
}

/** Real servers on loopback. */
export interface Sandbox {
  /** The address of the DWN server. */
  dwnUrl: string;
  /** The DWN server. */
  dwn: SandboxDwn;
  /** The did:dht relay. */
  didRelayUrl: string;
  /** The demo notes app. Its playground is at `/playground.html`. */
  dappUrl: string;
  /** A site that offers a credential over OpenID4VCI, and asks for it over OpenID4VP. */
  clubUrl: string;
  /** One provider of each dialect, the legacy one first. */
  pfis: SandboxPfi[];
  /** Stops every server, and removes the data unless `dataDir` was given. */
  stop(): Promise<void>;
}

/** Options of {@link startSandbox}. */
export interface SandboxOptions {
  /** Keeps data and ports between runs. By default the data is temporary. */
  dataDir?: string;
  /** `stock`, the default, is the published DWN server, unmended. `bearer` is `bearer-wallet serve`. */
  server?: 'stock' | 'bearer';
}

/** Starts the sandbox on free loopback ports. */
export function startSandbox(options?: SandboxOptions): Promise<Sandbox> {
  return startServers(options);
}

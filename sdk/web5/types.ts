import type { PermissionRequest } from '../../lib/provider/types.ts';

/** One entry of `permissionRequests`. */
export type ConnectPermissionRequest = PermissionRequest;

/** The `walletConnectOptions` of `@web5/api`. The wallet is in the browser, so no relay or QR code is used. */
export interface ConnectOptions {
  /** The app's name, for the prompt. */
  displayName?: string;
  /** Asked for in the first prompt, which spares the user a second one at `protocols.configure`. */
  permissionRequests?: ConnectPermissionRequest[];
  /** Ignored. */
  connectServerUrl?: string;
  /** Ignored. */
  walletUri?: string;
  /** Never called. */
  onWalletUriReady?(uri: string): void;
  /** Never called. */
  validatePin?(): Promise<string>;
}

/** The `registration` of `@web5/api`. The wallet registers with its servers itself. */
export interface Registration {
  /** Called once the app is connected. */
  onSuccess(): void;
  /** Never called. */
  onFailure(error: unknown): void;
}

/** The argument of `Web5.connect`. */
export interface Web5ConnectOptions {
  /** The app's name, and the protocols to ask for at once. */
  walletConnectOptions?: ConnectOptions;
  /** Only the wallet's own agent is accepted. */
  agent?: object;
  /** With `agent`: the identity that the site is connected to. */
  connectedDid?: string;
  /** Callbacks about registering with a server. */
  registration?: Registration;
  /** Refused: a phrase is typed into the wallet, never into an app. */
  recoveryPhrase?: string;
  /** Ignored: the wallet has a password of its own. */
  password?: string;
  /** Ignored: the wallet has a vault of its own. */
  agentVault?: object;
  /** Ignored: the wallet syncs live. */
  sync?: string;
  /** Ignored: the user chooses the servers. */
  techPreview?: object;
  /** Ignored: the user chooses the servers. */
  didCreateOptions?: object;
}

/** How far a move has come. */
export interface MoveInProgress {
  /** The records that have been dealt with. */
  done: number;
  /** All records. */
  total: number;
}

/** The argument of `Web5.moveIn`. */
export interface MoveInOptions {
  /** The app's name, for the prompt. */
  displayName?: string;
  /** Called before each record, and at the end. */
  onProgress?(progress: MoveInProgress): void;
}

/** A record that stayed behind in the site's storage. */
export interface RefusedRecord {
  /** Its id. */
  recordId: string;
  /** Why the wallet did not take it. */
  reason: string;
}

/** How a move ended. */
export interface MoveInResult {
  /** The identity, which the site is now connected to. */
  did: string;
  /** How many of the records the wallet now has. */
  moved: number;
  /** The others. */
  refused: RefusedRecord[];
}

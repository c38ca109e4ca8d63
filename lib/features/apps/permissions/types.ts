import type { ProtocolDefinition } from '@tbd54566975/dwn-sdk-js';
import type { Subscribe } from '../../../base/emitter.ts';
import type { CallReport } from '../../../runtime/transports/sites/call.ts';

export type Permission = 'read' | 'write' | 'delete' | 'query' | 'subscribe';

/** URIs are as the engine normalizes them. A schema grant reaches only records outside any protocol. */
export type Grant =
  { protocol: string; permissions: Permission[] } | { schema: string; permissions: Permission[] };

/** What one origin holds for one identity. */
export interface Connection {
  origin: string;
  did: string;
  /** The name that the site gives itself. */
  displayName: string;
  grants: Grant[];
  /** Whether it may write records that anyone can read. */
  mayPublish: boolean;
  connectedAt: number;
  expiresAt?: number;
}

/** What other services use of the sites' connections. */
export interface ConnectionDirectory {
  /** The origin's live connection, to `did` or else the one that `connect` gave it. Answers from memory. */
  find(origin: string, did?: string): Promise<Connection | undefined>;
  /** The same, but throws `notConnected`. */
  require(origin: string, did?: string): Promise<Connection>;
  /** A connection was made, narrowed, revoked or blocked, or has expired. */
  onChange: Subscribe<{ origin: string; did: string; ended: boolean }>;
  /** Feeds "last used", the activity log and the developer screen. Cheap enough for every call. */
  report(call: CallReport): void;
}

export interface ProtocolReplacement {
  installed: ProtocolDefinition;
  proposed: ProtocolDefinition;
}

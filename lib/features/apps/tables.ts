import type { Table } from 'dexie';
import type { Connection } from './permissions/types.ts';

export const permissionSchema = {
  connections: '[origin+did]',
  appActivity: '++id, app',
};

export interface StoredConnection extends Connection {
  /** For "this visit": the tab, in that run of the browser, whose closing ends it. */
  visit?: { tabId: number; browserRun: string };
  /** Digests of the definitions that were approved, so that asking for one again needs no unlock. */
  definitions?: string[];
  /** Made by `did.create`. The site must name such an identity to use it. */
  additional?: boolean;
}

/** Like calls in quick succession share an entry. */
export interface ActivityEntry {
  id?: number;
  /** An origin, or the delegate's DID of an app that connected over a relay. */
  app: string;
  at: number;
  /** A provider method, or what the user did. */
  action: string;
  via: 'provider' | 'agent' | 'relay' | 'user';
  allowed: boolean;
  reason?: string;
  count: number;
}

export interface PermissionTables {
  connections: Table<StoredConnection, [origin: string, did: string]>;
  appActivity: Table<ActivityEntry, number>;
}

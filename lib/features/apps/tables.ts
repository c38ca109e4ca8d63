import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, identityIn, type TablesOf } from '../../runtime/database/table.ts';
import type { CallOutcome } from '../../runtime/transports/sites/call.ts';
import type { Connection } from './permissions/types.ts';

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
  /** Whether it was done in full. */
  allowed: boolean;
  /** Only a site's call has one. */
  outcome?: CallOutcome;
  reason?: string;
  count: number;
}

/** An app that connected over a relay, and that neither the user nor a change of its own has confirmed. */
export interface UnconfirmedApp {
  did: string;
  delegateDid: string;
  /** Missing until the app's answer is on the relay. */
  deadline?: number;
}

// What a site may do is granted in each browser. So an old file cannot revive a site that was revoked since.
export const appTables = {
  connections: defineTable<StoredConnection, [origin: string, did: string]>({
    indexes: '[origin+did]',
    sealed: 'nothing',
    inBackup: false,
    durability: 'strict',
    belongsTo: identityIn(({ did }) => did),
  }),
  appActivity: defineTable<ActivityEntry, number>({
    indexes: '++id, app',
    sealed: { allBut: ['id', 'app'] },
    inBackup: false,
    durability: 'relaxed',
    belongsTo: 'namedOnRelease',
  }),
};

export const appSettings = {
  'apps.developerMode': defineSetting({ fallback: false, inBackup: false, belongsTo: 'noIdentity' }),
  'apps.redirectGateway': defineSetting({ fallback: false, inBackup: false, belongsTo: 'noIdentity' }),
  /**
   * The unconfirmed apps, under the key that was released. Their grants are records, which a backup holds.
   * So it must also hold the duty to revoke them.
   */
  'connect.probation': defineSetting<UnconfirmedApp[]>({
    fallback: [],
    inBackup: true,
    belongsTo: { without: (apps, did) => apps.filter((app) => app.did !== did) },
  }),
};

export type AppTables = TablesOf<typeof appTables>;
export type AppSettings = SettingsOf<typeof appSettings>;

import type { ScratchFiles } from '../base/scratch-files.ts';
import type { Changes } from './changes.ts';
import type { RowKeys } from './database/identity-rows.ts';
import type { Database } from './database/open.ts';
import type { Migration } from './database/schema.ts';
import type { SettingDeclarations, SettingsOf } from './database/settings.ts';
import type { TableDeclarations, TablesOf } from './database/table.ts';
import type { SiteMethods, WalletMethods } from './methods.ts';
import type { KeyValueStore, Platform } from './platform/types.ts';
import type { ProblemLog } from './problem-log.ts';
import type { Tasks } from './tasks.ts';

/** What the runtime gives every feature. Once the features have stopped, none of it has any effect. */
export interface Runtime {
  db: Database;
  platform: Platform;
  changes: Changes;
  tasks: Tasks;
  problems: ProblemLog;
  lifecycle: Lifecycle;
}

/** The two changes that no cache may outlive. Each stops all features, and starts them again afterwards. */
export interface Lifecycle {
  /** Erases all that the wallet holds of an identity, in one transaction. */
  removeIdentity(did: string): Promise<void>;
  /** The features start again whether or not `work` fails. */
  whileStopped(work: StoppedWork): Promise<void>;
}

/** It gets its own ways to the stores, since those of the stopped features are shut. */
export type StoppedWork = (stores: {
  db: Database;
  session: KeyValueStore;
  scratch: ScratchFiles;
}) => Promise<void>;

/**
 * A feature's whole life. No member is optional, so that none can be forgotten. `Needs` is what it uses of
 * the runtime and of the features before it, and `Own` is the services that it adds.
 */
export interface Feature<Tables, Settings, Needs, Own, Methods, ForSites> {
  tables: Tables;
  settings: Settings;
  migrations: Migration[];
  /** Registers its listeners before it returns: the browser wakes a worker only for those. */
  start: (needs: Needs) => Own;
  /** Ends what the runtime cannot see, such as sockets. Tasks, alarms and the database end by themselves. */
  stop: (services: NoInfer<Needs & Own>) => void;
  /**
   * Runs before an identity's rows are erased, and may throw to refuse that. It ends what the identity has
   * outside the tables, and resolves any rows that their table cannot tell to be the identity's.
   */
  releaseIdentity: (services: NoInfer<Needs & Own>, did: string) => Promise<RowKeys[]>;
  /** For the wallet's own pages. */
  methods: (services: NoInfer<Needs & Own>) => Methods;
  siteMethods: (services: NoInfer<Needs & Own>) => ForSites;
}

/** Returns its argument. It is there to infer the types. */
export function defineFeature<
  Tables extends TableDeclarations,
  Settings extends SettingDeclarations,
  Needs,
  Own extends object,
  Methods extends WalletMethods,
  ForSites extends SiteMethods,
>(
  feature: Feature<Tables, Settings, Needs, Own, Methods, ForSites>,
): Feature<Tables, Settings, Needs, Own, Methods, ForSites> {
  return feature;
}

/** The answers of a feature that has nothing to do or to offer. */
export const nothingToStop = (): void => {};
export const nothingToRelease = async (): Promise<RowKeys[]> => [];
export const noMethods = (): Record<never, never> => ({});

export type AnyFeature = Feature<
  TableDeclarations,
  SettingDeclarations,
  object,
  object,
  WalletMethods,
  SiteMethods
>;

type Stored<Tables, Settings> = { db: TablesOf<Tables> & SettingsOf<Settings> };

/** Features in the order in which they start. One that needs a later one, or an undeclared table, does not compile. */
export interface FeatureList<Services, Methods, ForSites> {
  features: AnyFeature[];
  add<Tables, Settings, Needs, Own, MoreMethods, MoreForSites>(
    feature: Feature<Tables, Settings, Needs, Own, MoreMethods, MoreForSites> & {
      start: (needs: NoInfer<Services & Stored<Tables, Settings>>) => unknown;
    },
  ): FeatureList<Services & Stored<Tables, Settings> & Own, Methods & MoreMethods, ForSites & MoreForSites>;
}

export function featureList<Services = Runtime, Methods = unknown, ForSites = unknown>(
  features: AnyFeature[] = [],
): FeatureList<Services, Methods, ForSites> {
  // The types of each feature were checked by `add`. The runtime needs none of them.
  return { features, add: (feature) => featureList([...features, feature as unknown as AnyFeature]) };
}

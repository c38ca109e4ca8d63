import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

export interface ServeFlags {
  'public-url'?: string;
  database?: string;
  terms?: string;
  'max-record-size'?: string;
}

export type Environment = Record<string, string | undefined>;

const STORES = ['MESSAGES', 'DATA', 'EVENTS', 'RESUMABLE_TASKS'];

function databaseUrl(text: string | undefined): string | undefined {
  if (!text) return undefined;
  // The server knows only the short scheme. The error leaves the address out: it holds a password.
  const url = text.trim().replace(/^postgres(ql)?:\/\//i, 'postgres://');
  if (!url.startsWith('postgres://') || !URL.canParse(url)) {
    throw new Error('The database must be given like postgres://user:password@host/name.');
  }
  return url;
}

/** The published server's environment variables for these flags. Those that the operator set stay. */
export function serverSettings(flags: ServeFlags, environment: Environment): Record<string, string> {
  const database = databaseUrl(flags.database ?? environment.BEARER_DATABASE_URL);
  const terms = flags.terms ?? environment.DWN_TERMS_OF_SERVICE_FILE_PATH;
  if (terms && !existsSync(terms)) throw new Error(`The terms file ${terms} does not exist.`);
  const size = flags['max-record-size']?.trim();
  if (size && !/^\d+(\.\d+)? *([kmgt]?b)?$/i.test(size)) {
    throw new Error(`--max-record-size takes a size like 200mb, not "${size}".`);
  }

  const settings: Environment = {
    // At its default level the server prints its settings, with the database's password.
    DWN_SERVER_LOG_LEVEL: environment.DWN_SERVER_LOG_LEVEL ?? 'warn',
    DWN_BASE_URL: flags['public-url']?.trim().replace(/\/+$/, ''),
    MAX_RECORD_DATA_SIZE: size,
    // Absolute, because the server runs in its data folder.
    DWN_TERMS_OF_SERVICE_FILE_PATH: terms && resolve(terms),
  };
  // Store by store: DWN_STORAGE would also switch registration on, and lock everyone out.
  for (const store of STORES) settings[`DWN_STORAGE_${store}`] = database;
  if (terms) {
    // The server checks both or neither, and only with a store for its tenants.
    settings.DWN_REGISTRATION_PROOF_OF_WORK_ENABLED = 'true';
    settings.DWN_REGISTRATION_STORE_URL =
      environment.DWN_REGISTRATION_STORE_URL ?? database ?? 'sqlite://registration/tenants.db';
  }
  return Object.fromEntries(
    Object.entries(settings).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
}

/** Where the published server keeps messages, data, events and tasks. */
export const releasedStores = (environment: Environment): string[] =>
  STORES.map((store) => environment[`DWN_STORAGE_${store}`] || environment.DWN_STORAGE || 'level://data');

/** Names a setting that only the published server understands, without its value: that may hold a password. */
export function publishedOnlySetting(environment: Environment): string | undefined {
  const stores = releasedStores(environment);
  if (environment.DWN_EVENT_STREAM_PLUGIN_PATH) return 'DWN_EVENT_STREAM_PLUGIN_PATH';
  if (stores.some((store) => /^\.{0,2}\//.test(store))) return 'a store plugin';
  const others = [environment.DWN_REGISTRATION_STORE_URL, environment.DWN_TTL_CACHE_URL];
  if ([...stores, ...others].some((url) => url?.startsWith('mysql:'))) return 'a MySQL store';
  if (stores.some((store) => !/^(level|postgres):/.test(store))) {
    return 'a DWN_STORAGE that is neither level:// nor postgres://';
  }
  // The tasks are left out: our server has none to keep.
  return new Set(stores.slice(0, 3)).size > 1 ? 'keeping messages, data and events apart' : undefined;
}

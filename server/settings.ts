import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import bytes from 'bytes';
import { normalizeServerUrl } from '../lib/base/addresses.ts';
import { decodeTextFile } from '../lib/base/text-file.ts';
import { DEFAULT_RELAYS } from '../lib/protocols/did/dht/relays.ts';
import type { ServerLimits } from '../lib/protocols/dwn/refusals.ts';
import { type Environment, releasedStores, type ServeFlags, serverSettings } from './published-settings.ts';

const text = { type: 'string' } as const;

/** The flags that the published server can follow too. */
export const SHARED_FLAGS = {
  relay: { ...text, multiple: true },
  host: text,
  port: text,
  data: text,
  'public-url': text,
  database: text,
  terms: text,
  'max-record-size': text,
} as const;

export const OWN_FLAGS = {
  private: { type: 'boolean' },
  allow: { ...text, multiple: true },
  quota: text,
  'rate-limit': text,
  'max-sockets': text,
  'max-subscriptions': text,
  proxies: text,
  without: { ...text, multiple: true },
} as const;

export type Flags = ServeFlags &
  Partial<Record<'host' | 'port' | 'data' | 'quota' | 'proxies', string>> &
  Partial<Record<'rate-limit' | 'max-sockets' | 'max-subscriptions', string>> & {
    relay?: string[];
    allow?: string[];
    private?: boolean;
  };

export interface Settings {
  host: string;
  port: number;
  publicUrl?: string;
  relays: string[];
  dataDir: string;
  /** PostgreSQL. Without it the store is SQLite, in the data folder. */
  databaseUrl?: string;
  /** Where version 0.1.0 kept its data with these settings. Relative paths start at the data folder. */
  released: { storeUrl: string; registrationUrl?: string };
  /** Present where a DID must register first. */
  registration?: { offersProofOfWork: boolean; terms?: string; seed?: string; maxHash?: string };
  isPrivate: boolean;
  allowedDids: Set<string>;
  limits: ServerLimits;
  /** The default rate spares loopback, since a proxy there speaks for all clients. */
  limitsLoopback: boolean;
  /** How many reverse proxies add to `X-Forwarded-For`. */
  proxies: number;
  hasSockets: boolean;
  serverName: string;
  logLevel: string;
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'];

export function wholeNumber(name: string, given: string | undefined, usual: number, most = 1e9): number {
  if (given === undefined) return usual;
  if (/^\d+$/.test(given.trim()) && Number(given) <= most) return Number(given);
  throw new Error(`${name} takes a number up to ${most}, not "${given}".`);
}

function size(name: string, given: string): number {
  const parsed = /^\d+(\.\d+)? *([kmgtp]?b)?$/i.test(given.trim()) ? bytes.parse(given.trim()) : null;
  if (!parsed) throw new Error(`${name} takes a size like 200mb, not "${given}".`);
  return parsed;
}

function digits256(name: string, environment: Environment): string | undefined {
  const value = environment[name]?.trim();
  if (value && !/^[0-9a-f]{1,64}$/i.test(value)) throw new Error(`${name} takes 64 hexadecimal digits.`);
  return value || undefined;
}

/** Each entry is a DID, or a file with one on each line. */
function allowedDids(entries: string[]): Set<string> {
  const dids = entries.flatMap((entry) => {
    if (entry.trim().startsWith('did:')) return entry.trim();
    if (!existsSync(entry))
      throw new Error(`--allow takes a DID or a file of DIDs, and "${entry}" is neither.`);
    const lines = decodeTextFile(readFileSync(entry)).split('\n');
    return lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean);
  });
  const wrong = dids.find((did) => !/^did:[a-z0-9]+:\S+$/.test(did));
  if (wrong) throw new Error(`--allow was given "${wrong.slice(0, 100)}", which is not a DID.`);
  return new Set(dids);
}

/** A flag wins over its variable. */
export function readSettings(flags: Flags, given: Environment): Settings {
  const environment = { ...given, ...serverSettings(flags, given) };
  const [storeUrl = ''] = releasedStores(environment);
  const registrationUrl = environment.DWN_REGISTRATION_STORE_URL || environment.DWN_STORAGE || undefined;
  const termsFile = environment.DWN_TERMS_OF_SERVICE_FILE_PATH;
  const recordSize = environment.MAX_RECORD_DATA_SIZE || environment.DS_MAX_RECORD_DATA_SIZE || '1gb';
  const logLevel = given.DWN_SERVER_LOG_LEVEL?.trim().toLowerCase() || 'info';
  if (!LOG_LEVELS.includes(logLevel)) {
    throw new Error(`DWN_SERVER_LOG_LEVEL takes one of ${LOG_LEVELS.join(', ')}.`);
  }
  return {
    host: flags.host ?? '127.0.0.1',
    port: wholeNumber('--port', flags.port ?? (environment.DS_PORT || undefined), 3000, 65_535),
    publicUrl: environment.DWN_BASE_URL ? normalizeServerUrl(environment.DWN_BASE_URL) : undefined,
    relays: (flags.relay ?? DEFAULT_RELAYS).map(normalizeServerUrl),
    dataDir: resolve(flags.data ?? 'dwn-data'),
    databaseUrl: storeUrl.startsWith('postgres:') ? storeUrl : undefined,
    released: { storeUrl, registrationUrl },
    registration: registrationUrl
      ? {
          offersProofOfWork: environment.DWN_REGISTRATION_PROOF_OF_WORK_ENABLED === 'true',
          terms: termsFile ? readFileSync(termsFile, 'utf8') : undefined,
          seed: environment.DWN_REGISTRATION_PROOF_OF_WORK_SEED || undefined,
          maxHash: digits256('DWN_REGISTRATION_PROOF_OF_WORK_INITIAL_MAX_HASH', environment),
        }
      : undefined,
    isPrivate: Boolean(flags.private || flags.allow),
    allowedDids: allowedDids(flags.allow ?? []),
    limits: {
      recordBytes: size('--max-record-size', recordSize),
      quotaBytes: flags.quota === undefined ? undefined : size('--quota', flags.quota),
      requestsPerSecond: wholeNumber('--rate-limit', flags['rate-limit'], 500) || undefined,
      sockets: wholeNumber('--max-sockets', flags['max-sockets'], 10_000),
      subscriptionsPerSocket: wholeNumber('--max-subscriptions', flags['max-subscriptions'], 100),
    },
    limitsLoopback: flags['rate-limit'] !== undefined,
    proxies: wholeNumber('--proxies', flags.proxies, 0, 10),
    hasSockets: environment.DS_WEBSOCKET_SERVER !== 'off',
    // Version 0.1.0 of the wallet warns of any other name.
    serverName: environment.DWN_SERVER_PACKAGE_NAME || '@web5/dwn-server',
    logLevel,
  };
}

import { normalizeServerUrl } from '../../base/addresses.ts';
import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { WalletError } from '../../base/errors.ts';
import { type CheckSettings, levelOf } from '../../protocols/did/checks.ts';
import { certificatesIn } from '../../protocols/did/outside-checks/certificates.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Setting } from '../../runtime/database/settings.ts';
import { createServerRelays, type ServerRelays } from './server-relays.ts';
import type { IdentitySettings, IdentityTables } from './tables.ts';

const MAX_RELAYS = 8;

export interface ResolverSettings {
  /** `set` takes the user's choice. `get` gives all that are asked: those, and then `serverRelays`. */
  relays: Setting<string[]> & { chosen(): Promise<string[]> };
  serverRelays: ServerRelays;
  onRelaysChange: Subscribe;
  /** Its address, or an empty string. */
  universalResolver: Setting<string>;
  checks: Setting<CheckSettings>;
}

async function cleanChecks(typed: CheckSettings): Promise<CheckSettings> {
  const dnsServer = typed.dnsServer?.trim() ? normalizeServerUrl(typed.dnsServer) : undefined;
  const certificates = certificatesIn(typed.authorities);
  if (!dnsServer && levelOf(typed, 'notAllowedDns') !== 'ignore')
    throw new WalletError('invalidRequest', 'The DNS check needs a DNS-over-HTTPS server.');
  if (
    certificates.length === 0 &&
    (typed.authorities?.trim() || levelOf(typed, 'notAllowedCertificate') !== 'ignore')
  )
    throw new WalletError(
      'invalidRequest',
      'Give the authorities as certificates that start with “-----BEGIN CERTIFICATE-----”.',
    );
  for (const text of certificates) (await import('../../base/crypto/certificates.ts')).readCertificate(text);
  return {
    ...typed,
    dnsServer,
    methods: typed.methods.map((method) => method.toLowerCase().replace(/^did:|:$/g, '')),
  };
}

export function createResolverSettings(
  db: IdentitySettings & IdentityTables,
  changes: Changes,
): ResolverSettings {
  const relaysChanged = createEmitter();

  function setting<Value>(
    stored: Setting<Value>,
    clean: (typed: Value) => Value | Promise<Value>,
    after?: () => unknown,
  ) {
    async function set(typed: Value): Promise<void> {
      await stored.set(await clean(typed));
      await after?.();
      changes.emit('resolver');
    }
    return { get: stored.get, set };
  }

  function cleanRelays(typed: string[]): string[] {
    const addresses = [...new Set(typed.filter((line) => line.trim()).map(normalizeServerUrl))];
    if (addresses.length > 0 && addresses.length <= MAX_RELAYS) return addresses;
    throw new WalletError('invalidRequest', `Give between 1 and ${MAX_RELAYS} relays.`);
  }

  const chosen = setting(db.setting['resolver.relays'], cleanRelays, relaysChanged.emit);
  const serverRelays = createServerRelays(db, relaysChanged.emit);

  return {
    serverRelays,
    onRelaysChange: relaysChanged.subscribe,
    relays: {
      set: chosen.set,
      chosen: chosen.get,
      get: async () => [...new Set([...(await chosen.get()), ...(await serverRelays.inUse())])],
    },
    universalResolver: setting<string>(
      db.setting['resolver.universalResolver'],
      (typed) => typed.trim() && normalizeServerUrl(typed),
      // What the last one said is no longer trusted.
      () => db.didCache.filter(({ did }) => !/^did:(dht|web|jwk|key):/.test(did)).delete(),
    ),
    checks: setting(db.setting['resolver.checks'], cleanChecks),
  };
}

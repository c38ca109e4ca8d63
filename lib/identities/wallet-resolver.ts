import { normalizeServerUrl } from '../common/addresses.ts';
import { createEmitter, type Subscribe } from '../common/emitter.ts';
import { WalletError } from '../common/errors.ts';
import { resolvePacket } from '../did/dht/signed-packet.ts';
import { resolved, unresolved } from '../did/resolution.ts';
import { createResolver, type ResolutionCache } from '../did/resolver.ts';
import type { DidResolver, ResolutionResult, ResolveOptions } from '../did/types.ts';
import type { Changes } from '../platform/changes.ts';
import { createSetting, type Setting, type SettingsTables } from '../storage/settings.ts';
import type { IdentityTables } from './tables.ts';

export const DEFAULT_RELAYS = ['https://relay.pkarr.org', 'https://pkarr.pubky.org'];
const MAX_RELAYS = 8;
const MAX_CACHED_DOCUMENTS = 500;

export interface WalletResolver extends DidResolver {
  relays: Setting<string[]>;
  onRelaysChange: Subscribe;
  /** Its address, or an empty string. */
  universalResolver: Setting<string>;
}

interface WalletResolverDependencies {
  db: IdentityTables & SettingsTables;
  changes: Changes;
}

function databaseCache({ didCache }: IdentityTables): ResolutionCache {
  return {
    get: (did) => didCache.get(did),
    async set(did, entry) {
      await didCache.put({ did, ...entry });
      await didCache.orderBy('fetchedAt').reverse().offset(MAX_CACHED_DOCUMENTS).delete();
    },
  };
}

export function createWalletResolver({ db, changes }: WalletResolverDependencies): WalletResolver {
  const relays = createSetting(db, 'resolver.relays', DEFAULT_RELAYS);
  const universalResolver = createSetting(db, 'resolver.universalResolver', '');
  const relaysChanged = createEmitter();
  const network = createResolver({
    relays: relays.get,
    universalResolver: universalResolver.get,
    cache: databaseCache(db),
  });

  // Every DWN message resolves its author, who is nearly always the user.
  let ownResults = new Map<string, ResolutionResult>();
  changes.subscribe((topic) => {
    if (topic === 'identity') ownResults = new Map();
  });

  async function resolveOwn(did: string): Promise<ResolutionResult | undefined> {
    const results = ownResults;
    if (results.has(did)) return results.get(did);
    const row = await db.identities.get(did);
    if (!row) return undefined;
    const packet = row.pending?.packet ?? row.packet;
    results.set(did, packet ? await resolvePacket(did, packet) : resolved(row.document));
    return results.get(did);
  }

  async function resolve(did: string, options: ResolveOptions = {}): Promise<ResolutionResult> {
    const own = options.fresh || typeof did !== 'string' ? undefined : await resolveOwn(did);
    return own ?? network.resolve(did, options);
  }

  return {
    resolve: (did, options) => resolve(did, options).catch(unresolved),
    onRelaysChange: relaysChanged.subscribe,
    relays: {
      get: relays.get,
      async set(typed) {
        const addresses = [...new Set(typed.map(normalizeServerUrl))];
        if (addresses.length === 0 || addresses.length > MAX_RELAYS) {
          throw new WalletError('invalidRequest', `Give between 1 and ${MAX_RELAYS} relays.`);
        }
        await relays.set(addresses);
        changes.emit('resolver');
        relaysChanged.emit();
      },
    },
    universalResolver: {
      get: universalResolver.get,
      async set(typed) {
        await universalResolver.set(typed.trim() && normalizeServerUrl(typed));
        await db.didCache.filter(({ did }) => !/^did:(dht|web):/.test(did)).delete();
        changes.emit('resolver');
      },
    },
  };
}

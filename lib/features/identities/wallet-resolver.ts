import { resolveAndCheck, withFindings } from '../../protocols/did/checked-resolution.ts';
import { resolvePacket } from '../../protocols/did/dht/signed-packet.ts';
import { rememberingOutsideChecks } from '../../protocols/did/outside-checks/index.ts';
import { resolved, unresolved } from '../../protocols/did/resolution.ts';
import { createResolver, isSelfDescribing, type ResolutionCache } from '../../protocols/did/resolver.ts';
import type {
  DidDocument,
  DidResolver,
  ResolutionResult,
  ResolveOptions,
} from '../../protocols/did/types.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { publishStateOf } from './details.ts';
import { type Inspection, inspect } from './inspection.ts';
import { createResolverSettings, type ResolverSettings } from './resolver-settings.ts';
import type { IdentitySettings, IdentityTables } from './tables.ts';

const MAX_CACHED_DOCUMENTS = 500;

export interface WalletResolver extends DidResolver, ResolverSettings {
  /** Takes a DID or DID URL as it was pasted. `base` is the DID that a relative one belongs to. */
  inspect(pasted: string, options?: { base?: string; fresh?: boolean }): Promise<Inspection>;
  /** Drops the documents of other people's DIDs. */
  forget(): Promise<void>;
}

interface WalletResolverDependencies {
  db: IdentityTables & IdentitySettings;
  changes: Changes;
  tasks: Tasks;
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

export function createWalletResolver({ db, changes, tasks }: WalletResolverDependencies): WalletResolver {
  const settings = createResolverSettings(db, changes);
  const cache = databaseCache(db);
  const outsideChecks = rememberingOutsideChecks();
  const onError = (error: unknown): void => tasks.report('resolve a DID', error);
  const network = createResolver({
    onError,
    relays: settings.relays.get,
    universalResolver: settings.universalResolver.get,
    cache,
  });

  // Every DWN message resolves its author, who is nearly always the user.
  let ownResults = new Map<string, ResolutionResult>();
  changes.subscribe((topic) => {
    if (topic === 'identity') ownResults = new Map();
  });

  async function resolveOwn(did: string): Promise<ResolutionResult | undefined> {
    const results = ownResults;
    if (results.has(did)) return results.get(did);
    const row = await db.identities.get(String(did));
    if (!row) return undefined;
    const packet = row.pending?.packet ?? row.packet;
    results.set(did, packet ? await resolvePacket(did, packet) : resolved(row.document));
    return results.get(did);
  }

  async function knownDocuments(): Promise<DidDocument[]> {
    const [own, cached] = await Promise.all([db.identities.toArray(), db.didCache.toArray()]);
    return [
      ...own.map(({ document }) => document),
      ...cached.flatMap(({ result }) => result.didDocument ?? []),
    ];
  }

  async function resolve(did: string, options: ResolveOptions = {}): Promise<ResolutionResult> {
    // The user's own are not checked, so that no setting can keep them from their records.
    const own = options.fresh ? undefined : await resolveOwn(did);
    if (own) return own;
    const checks = await settings.checks.get();
    // As a warning, it would only tell a site which keys the wallet has seen. The inspector shows it.
    const others = checks.levels.notAllowedGlobalDuplicateKey === 'error' ? await knownDocuments() : [];
    const { result, findings } = await resolveAndCheck(
      did,
      () => network.resolve(did, options),
      checks,
      others,
      outsideChecks,
    );
    return withFindings(result, findings);
  }

  async function resolveToInspect(did: string, fresh?: boolean): Promise<ResolutionResult> {
    const own = fresh ? undefined : await resolveOwn(did);
    if (own) return own;
    const result = await network.resolve(did, { fresh });
    // These need no cache, but the next inspection should find their keys.
    if (result.didDocument && isSelfDescribing(did)) await cache.set(did, { result, fetchedAt: Date.now() });
    return result;
  }

  return {
    ...settings,
    resolve: (did, options) =>
      resolve(did, options).catch((error: unknown) => {
        onError(error);
        return unresolved(error);
      }),
    async inspect(pasted, { base, fresh } = {}) {
      const options = { base, settings: await settings.checks.get(), others: await knownDocuments() };
      const inspection = await inspect(pasted, (did) => resolveToInspect(did, fresh), options);
      const row = !fresh && inspection.did && (await db.identities.get(inspection.did));
      if (!row || isSelfDescribing(row.did)) return inspection;
      return { ...inspection, ownCopy: { state: publishStateOf(row), problem: row.problem } };
    },
    async forget() {
      await db.didCache.clear();
    },
  };
}

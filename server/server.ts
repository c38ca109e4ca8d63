import { readFileSync } from 'node:fs';
import { MINUTE } from '../lib/base/time.ts';
import { createGate } from './access/gate.ts';
import { addInvitationRoute } from './access/invitations.ts';
import { createRateLimit } from './access/rate-limit.ts';
import { addRegistrationRoutes } from './access/registration.ts';
import { createChanges } from './dwn/changes.ts';
import { localEvents } from './dwn/events.ts';
import { postgresEvents } from './dwn/postgres-events.ts';
import { createProcessor } from './dwn/processor.ts';
import type { Processor } from './dwn/types.ts';
import { addStatusRoutes, createApp } from './http/app.ts';
import { addConnectRoutes } from './http/connect-routes.ts';
import { listen } from './http/listener.ts';
import { addPublicRoutes } from './http/public-routes.ts';
import { createMetrics } from './metrics.ts';
import type { ServerContext } from './module.ts';
import { MODULES, modulesWithout } from './modules.ts';
import { packagePath } from './package-path.ts';
import { createServerResolver } from './resolver.ts';
import type { Settings } from './settings.ts';
import { discardExpiredBlobs } from './store/blobs.ts';
import { openDatabase } from './store/open.ts';
import { createStore } from './store/store.ts';
import { discardExpiredValues, FOREVER, setValue } from './store/values.ts';

const readJson = (path: string) => JSON.parse(readFileSync(packagePath(path), 'utf8'));

/** `server` and `version` name the wire that is spoken, and `implementation` the software. */
function infoOf({ serverName, limits, registration, hasSockets, isPrivate, publicUrl }: Settings) {
  const published = readJson('dist/dwn-server.json');
  const { name, version } = readJson('package.json');
  return {
    url: publicUrl,
    server: serverName,
    maxFileSize: limits.recordBytes,
    registrationRequirements: [
      ...(registration?.offersProofOfWork ? ['proof-of-work-sha256-v0'] : []),
      ...(registration?.terms === undefined ? [] : ['terms-of-service']),
    ],
    version: published.version,
    sdkVersion: published.dependencies['@tbd54566975/dwn-sdk-js'],
    webSocketSupport: hasSockets,
    escapesReplyHeader: true,
    implementation: { name, version },
    private: isPrivate,
    limits,
  };
}

function sweepRegularly({ database: { writer }, log, signal }: ServerContext): void {
  const sweep = (): void => {
    Promise.all([discardExpiredValues(writer), discardExpiredBlobs(writer)]).catch((error) => {
      if (!signal.aborted) log.warn({ error }, 'Expired data was not removed');
    });
  };
  sweep();
  const timer = setInterval(sweep, MINUTE).unref();
  signal.addEventListener('abort', () => clearInterval(timer));
}

/** Listens only once the database and every module are ready. Abort the signal before `stop`. */
export async function startServer(
  given: Pick<ServerContext, 'settings' | 'flags' | 'log' | 'signal'>,
): Promise<{ url: string; stop(): Promise<void> }> {
  const { settings, log } = given;
  const database = await openDatabase(settings, MODULES, (error) =>
    log.warn({ error }, 'Lost a connection to the database'),
  );
  const metrics = createMetrics();
  const rateLimit = createRateLimit(settings);
  const gate = createGate(settings, database.reader);
  const bus = settings.databaseUrl ? postgresEvents(settings.databaseUrl, log) : localEvents(log);
  const modules = modulesWithout(given.flags.without);
  const extensions = Object.fromEntries(
    modules.flatMap(({ extension }) => (extension ? [[extension, {}]] : [])),
  );
  const base: Omit<ServerContext, 'changes'> = {
    bus,
    ...given,
    database,
    store: createStore(database),
    app: createApp(log, metrics, rateLimit, settings.proxies),
    info: { ...infoOf(settings), extensions },
    methods: new Map(),
    process: (...call) => process(...call),
    resolver: createServerResolver(settings.relays),
    admits: async (did) => !(await gate.refusal(did)),
  };
  // One object, because a module may replace its resolver.
  const context: ServerContext = Object.assign(base, { changes: createChanges(base, gate, metrics) });
  const process: Processor = createProcessor(context);

  addStatusRoutes(context, metrics);
  addConnectRoutes(context);
  addInvitationRoute(context);
  await addRegistrationRoutes(context, gate);
  const stops: ((() => unknown) | undefined)[] = [];
  for (const module of modules) stops.push(await module.start?.(context));
  // Last, because these take any first segment for a DID.
  addPublicRoutes(context.app, process);

  given.signal.throwIfAborted();
  const listener = await listen(context, { process, metrics, rateLimit });
  context.info.url ??= listener.url;
  // For the command that makes invitations.
  await setValue(database.writer, 'public-url', String(context.info.url), FOREVER);
  sweepRegularly(context);
  return {
    url: listener.url,
    async stop() {
      await listener.close();
      await Promise.allSettled([bus.close(), ...stops.map(async (stop) => stop?.())]);
      await database.close();
    },
  };
}

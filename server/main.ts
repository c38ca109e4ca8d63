// The entry of dist/server.js, which has its own copy of the engine: see scripts/build-server.js.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { SECOND } from '../lib/base/time.ts';
import { createLog } from './log.ts';
import { MODULES } from './modules.ts';
import { publishedOnlySetting, serverSettings } from './published-settings.ts';
import { startServer } from './server.ts';
import { type Flags, OWN_FLAGS, readSettings, type Settings, SHARED_FLAGS } from './settings.ts';
import { sqliteFileIn } from './store/open.ts';

export { admin } from './admin/commands.ts';

const LONGEST_STOP = 4.5 * SECOND;

function accessOf({ isPrivate, registration }: Settings): string {
  if (isPrivate) return `by invitation or list${registration ? ', and then required' : ''}`;
  return registration ? 'required' : 'none, so anyone may store data';
}

/** The published server would pass over a flag such as `--private`, and leave the server open. */
function checkFallBack(cause: string, flags: Flags, settings: Settings): void {
  const own = Object.keys(flags).find((name) => !(name in SHARED_FLAGS));
  if (own)
    throw new Error(`--${own} does not go with ${cause}, which only the published server understands.`);
  console.log(`Starting the published @web5/dwn-server, because only it understands ${cause}.`);
  console.log('Its writes are not atomic, and it has no quotas or limits. See docs/self-hosting.md.');
  if (existsSync(sqliteFileIn(settings.dataDir))) {
    console.log(`It does not see the records in ${sqliteFileIn(settings.dataDir)}.`);
  }
}

/** Runs until a signal ends the process. */
export async function serve(
  args: string[],
  servePublished: (flags: Flags, settings: Settings) => Promise<void>,
): Promise<void> {
  const options = Object.assign({}, SHARED_FLAGS, OWN_FLAGS, ...MODULES.map(({ flags }) => flags));
  const { values } = parseArgs({ args, options });
  const flags = values as Flags;
  const settings = readSettings(flags, process.env);
  const cause = publishedOnlySetting({ ...process.env, ...serverSettings(flags, process.env) });
  if (cause) {
    // A module's default is no choice of the operator's.
    const given = Object.entries(flags).filter(([name, value]) => value !== options[name].default);
    checkFallBack(cause, Object.fromEntries(given), settings);
    return servePublished(flags, settings);
  }

  const log = createLog(settings.logLevel);
  const stopping = new AbortController();
  const { signal } = stopping;
  const told = once(signal, 'abort').then(() => setTimeout(() => process.exit(0), LONGEST_STOP));
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => stopping.abort());
  process.on('unhandledRejection', (error) => log.error({ error }, 'Background work failed'));

  const server = await startServer({ settings, flags: values, log, signal }).catch((error: unknown) => {
    if (signal.aborted) process.exit(0);
    throw error;
  });
  console.log(`Data: ${settings.databaseUrl ? 'in the database' : settings.dataDir}`);
  console.log(`Relays: ${settings.relays.join(', ')}`);
  console.log(`Registration: ${accessOf(settings)}`);
  console.log(`The DWN server is listening on ${server.url}`);
  await told;
  log.info('Stopping');
  await server.stop();
  process.exit(0);
}

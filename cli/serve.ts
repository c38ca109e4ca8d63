import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { DwnServerOptions } from '@web5/dwn-server';
import { normalizeServerUrl } from '../lib/base/addresses.ts';
import { DEFAULT_RELAYS } from '../lib/protocols/did/dht/relays.ts';
import { runPublishedServer } from '../server/published-server.ts';
import { serverSettings } from '../server/published-settings.ts';
import { changeRecordsInTurn } from '../server/record-turns.ts';
import { escapeReplyHeader } from '../server/reply-header.ts';
import { createServerResolver } from '../server/resolver.ts';
import { widenColumns } from '../server/wide-columns.ts';

const text = { type: 'string' } as const;

export async function serve(args: string[]): Promise<void> {
  const { values: flags } = parseArgs({
    args,
    options: {
      relay: { ...text, multiple: true, default: [...DEFAULT_RELAYS] },
      host: { ...text, default: '127.0.0.1' },
      port: { ...text, default: '3000' },
      data: { ...text, default: 'dwn-data' },
      'public-url': text,
      database: text,
      terms: text,
      'max-record-size': text,
    },
  });
  if (!/^\d{1,5}$/.test(flags.port) || Number(flags.port) > 65_535) {
    throw new Error(`--port takes a number up to 65535, not "${flags.port}".`);
  }
  const relays = flags.relay.map(normalizeServerUrl);
  Object.assign(process.env, serverSettings(flags, process.env));

  // The server reads its store's path as a URL, which would garble spaces. A relative one is safe.
  const dataDir = resolve(flags.data);
  mkdirSync(dataDir, { recursive: true });
  process.chdir(dataDir);

  const { server, url } = await runPublishedServer({
    host: flags.host,
    port: Number(flags.port),
    didResolver: createServerResolver(relays) as DwnServerOptions['didResolver'],
  });
  escapeReplyHeader(server.httpServer);
  if (server.dwn) changeRecordsInTurn(server.dwn);
  await widenColumns([server.config.messageStore, server.config.dataStore, server.config.eventLog]);

  const isEmbedded = server.config.messageStore.startsWith('level:');
  console.log(`Data: ${isEmbedded ? dataDir : 'in the database'}`);
  console.log(`Relays: ${relays.join(', ')}`);
  console.log(
    `Registration: ${server.config.registrationStoreUrl ? 'required' : 'none, so anyone may store data'}`,
  );
  console.log(`The DWN server is listening on ${url}`);
}

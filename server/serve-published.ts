import { mkdirSync } from 'node:fs';
import type { DwnServerOptions } from '@web5/dwn-server';
import { runPublishedServer } from './published-server.ts';
import { serverSettings } from './published-settings.ts';
import { changeRecordsInTurn } from './record-turns.ts';
import { escapeReplyHeader } from './reply-header.ts';
import { createServerResolver } from './resolver.ts';
import type { Flags, Settings } from './settings.ts';
import { widenColumns } from './wide-columns.ts';

/** The fall-back for settings that only the published server understands. */
export async function servePublished(flags: Flags, { host, port, relays, dataDir }: Settings): Promise<void> {
  Object.assign(process.env, serverSettings(flags, process.env));
  // The server reads its store's path as a URL, which would garble spaces. A relative one is safe.
  mkdirSync(dataDir, { recursive: true });
  process.chdir(dataDir);

  const didResolver = createServerResolver(relays) as DwnServerOptions['didResolver'];
  const { server, url } = await runPublishedServer({ host, port, didResolver });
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

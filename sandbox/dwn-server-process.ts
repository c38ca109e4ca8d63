// The child process of dwn-server.ts.

import { runPublishedServer } from '../server/published-server.ts';
import { LOOPBACK } from './http.ts';
import { createPeerResolver } from './peer-resolver.ts';

const [port = '0', relayUrl = ''] = process.argv.slice(2);

const running = await runPublishedServer({
  host: LOOPBACK,
  port: Number(port),
  didResolver: createPeerResolver(relayUrl),
});
console.log(`listening on ${running.url}`);

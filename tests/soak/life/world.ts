// What all the lives of one process share: a relay, two backup servers and two providers.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { readJsonFile } from '../../../sandbox/json-file.ts';
import { startPfis } from '../../../sandbox/pfi/index.ts';
import { startServe } from '../../support/serve.ts';
import { startRestartableServer } from '../servers.ts';
import { watchStoredWrites } from './stored-writes.ts';

const SERVERS = {
  both: [startDwnServer, startServe],
  published: [startDwnServer, startDwnServer],
  serve: [startServe, startServe],
};

export async function startWorld(kind) {
  const dataDir = await mkdtemp(join(tmpdir(), 'bearer-life-'));
  const relay = await startDidRelay();
  const running = [relay];
  const keep = (item) => {
    running.push(item);
    return item;
  };
  const listen = (_name, handler) => listenOnLoopback(handler).then(keep);
  const issuer = { did: 'did:example:issuer', idvUrl: relay.url };
  const [providers, ...servers] = await Promise.all([
    startPfis({ dataDir, didRelayUrl: relay.url, listen }, issuer),
    ...SERVERS[kind].map((start) => startRestartableServer(relay.url, {}, start).then(keep)),
  ]);

  const ours = servers.filter((_, at) => SERVERS[kind][at] === startServe);
  const storedWrites = ours.map(watchStoredWrites).map(keep);

  const dealsAt = ({ dialect }) =>
    readJsonFile(join(dataDir, `pfi-${dialect}-ledger.json`), { deals: [] }).deals;

  return {
    relay,
    servers,
    providers,
    wasStoredByServe: (write) => storedWrites.some((stored) => stored.has(write)),
    /** Every exchange in the providers' own books, by its id. */
    deals: () => new Map(providers.flatMap(dealsAt)),
    async stop() {
      await Promise.all(running.map((item) => item.stop()));
      await rm(dataDir, { recursive: true, force: true });
    },
  };
}

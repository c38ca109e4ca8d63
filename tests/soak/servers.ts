import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startDwnServer } from '../../sandbox/dwn-server.ts';

/** A server that can be killed and started again on the same port and data. By default, the published one. */
export async function startRestartableServer(relayUrl, settings = {}, start = startDwnServer) {
  const dataDir = await mkdtemp(join(tmpdir(), 'bearer-soak-'));
  let server = await start({ relayUrls: [relayUrl], dataDir, settings });
  let restarting;
  let restarts = 0;
  return {
    url: server.url,
    dataDir,
    restart(later = settings) {
      restarting ??= (async () => {
        await server.stop();
        server = await start({ relayUrls: [relayUrl], dataDir, port: server.port, settings: later });
        restarts++;
        restarting = undefined;
      })();
      return restarting;
    },
    /** Waits for one that is under way. */
    async restarts() {
      await restarting;
      return restarts;
    },
    async stop() {
      await restarting;
      await server.stop();
      await rm(dataDir, { recursive: true, force: true });
    },
  };
}

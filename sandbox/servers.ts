import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../server/package-path.ts';
import { startClub } from './club/index.ts';
import type { SandboxContext } from './context.ts';
import { startDidRelay } from './did-relay.ts';
import { type DwnServerOptions, startDwnServer } from './dwn-server.ts';
import { listenOnLoopback } from './http.ts';
import { startIssuer } from './issuer/index.ts';
import { startNameRegistry } from './names/index.ts';
import { startPfis } from './pfi/index.ts';
import { rememberPorts } from './ports.ts';
import { staticSite } from './static-site.ts';

interface Stoppable {
  port: number;
  stop(): Promise<void>;
}

const stopIfItCan = (part: object): unknown => (part as Partial<Stoppable>).stop?.();

/** The whole sandbox, with the handles that our own tests steer it by. The kit shows a part of this. */
export async function startServers(options: Pick<DwnServerOptions, 'dataDir' | 'server'> = {}) {
  const { server } = options;
  const dataDir = options.dataDir ?? (await mkdtemp(join(tmpdir(), 'bearer-sandbox-')));
  await mkdir(dataDir, { recursive: true });
  const startOnPort = rememberPorts(dataDir);
  const running: object[] = [];

  async function start<Server extends Stoppable>(name: string, on: (port: number) => Promise<Server>) {
    const server = await startOnPort(name, on);
    running.push(server);
    return server;
  }

  async function stop(): Promise<void> {
    for (const part of running.splice(0).reverse()) await stopIfItCan(part);
    if (!options.dataDir) await rm(dataDir, { recursive: true, force: true });
  }

  try {
    const relay = await start('relay', (port) => startDidRelay({ port, file: join(dataDir, 'relay.json') }));
    const context: SandboxContext = {
      dataDir,
      didRelayUrl: relay.url,
      listen: (name, handler) => start(name, (port) => listenOnLoopback(handler, port)),
    };
    const dwn = await start('DWN server', (port) =>
      startDwnServer({
        port,
        relayUrls: [relay.url],
        server,
        dataDir: join(dataDir, server === 'bearer' ? 'serve' : 'dwn'),
      }),
    );
    const dapp = await context.listen('dapp', staticSite(packagePath('dist/dapp')));
    const issuer = await startIssuer(context);
    const names = await startNameRegistry(context);
    const pfis = await startPfis(context, issuer);
    running.push(issuer, names, ...pfis);
    return {
      dwnUrl: dwn.url,
      didRelayUrl: relay.url,
      dappUrl: dapp.url,
      clubUrl: await startClub(context),
      pfis,
      issuer,
      names,
      relay,
      dwn,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

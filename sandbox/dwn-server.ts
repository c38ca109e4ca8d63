import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createKeyedLock } from '../lib/base/locks.ts';
import { packagePath } from '../server/package-path.ts';

export interface DwnScript {
  down?: boolean;
  /** In milliseconds. */
  delay?: number;
}

export interface DwnServerOptions {
  /** The published server, unmended, unless this is `bearer`. */
  server?: 'stock' | 'bearer';
  /** The first is where it resolves did:dht. */
  relayUrls: string[];
  /** Without it, the data is temporary and goes at `stop`. */
  dataDir?: string;
  port?: number;
  /** The server's environment variables. Relative paths in them start at `dataDir`. */
  settings?: Record<string, string>;
}

export interface RunningDwnServer {
  url: string;
  port: number;
  act(script?: DwnScript): Promise<void>;
  stop(): Promise<void>;
}

const KEPT_OUTPUT = 4000;
const LISTENING = /listening on (http:\/\/127\.0\.0\.1:(\d+))\D/;

function commandFor({ server = 'stock', port = 0, relayUrls }: DwnServerOptions, dataDir: string) {
  if (server === 'stock') return { file: 'dist/dwn-server-process.js', args: [String(port), ...relayUrls] };
  if (server !== 'bearer') throw new Error(`There is no server "${server}". Choose "stock" or "bearer".`);
  const relays = relayUrls.flatMap((url) => ['--relay', url]);
  return {
    file: 'dist/cli.js',
    args: ['serve', ...relays, '--port', String(port), '--data', resolve(dataDir)],
  };
}

/** A DWN server in a process of its own. */
export async function startDwnServer(options: DwnServerOptions): Promise<RunningDwnServer> {
  const dataDir = options.dataDir ?? (await mkdtemp(join(tmpdir(), 'bearer-dwn-')));
  await mkdir(dataDir, { recursive: true });
  const { file, args } = commandFor(options, dataDir);
  const child = fork(packagePath(file), args, {
    cwd: dataDir,
    // Nothing else is inherited: a DWN_STORAGE meant for a real server must not reach the sandbox.
    env: { SystemRoot: process.env.SystemRoot, DWN_SERVER_LOG_LEVEL: 'error', ...options.settings },
    execArgv: ['--import', pathToFileURL(packagePath('dist/dwn-server-faults.js')).href],
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  let output = '';
  const listening = new Promise<RegExpExecArray>((onListening) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (text) => {
        const address = LISTENING.exec(output + text);
        output = (output + text).slice(-KEPT_OUTPUT);
        if (address) onListening(address);
      });
    }
  });
  const closed = once(child, 'close');
  const inTurn = createKeyedLock();

  async function stop(): Promise<void> {
    // Its own shutdown waits for clients to leave. What it has acknowledged is already written.
    child.kill('SIGKILL');
    await closed;
    if (!options.dataDir) await rm(dataDir, { recursive: true, force: true });
  }

  const act = ({ down, delay = 0 }: DwnScript = {}): Promise<void> =>
    inTurn('script', async () => {
      if (!Number.isFinite(delay) || delay < 0) throw new Error('delay must be a number of milliseconds.');
      if (!child.connected) throw new Error('The DWN server has stopped.');
      child.send({ down, delay });
      await once(child, 'message');
    });

  const [, url, port] = (await Promise.race([listening, closed.then(() => undefined)])) ?? [];
  if (url) return { url, port: Number(port), act, stop };
  await stop();
  throw new Error(`The DWN server did not start (has "npm run build" run?):\n${output}`);
}

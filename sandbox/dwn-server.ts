import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../server/package-path.ts';

export interface DwnServerOptions {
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
  stop(): Promise<void>;
}

const KEPT_OUTPUT = 4000;

/** The published server, unmended, in a process of its own. */
export async function startDwnServer(options: DwnServerOptions): Promise<RunningDwnServer> {
  const dataDir = options.dataDir ?? (await mkdtemp(join(tmpdir(), 'bearer-dwn-')));
  await mkdir(dataDir, { recursive: true });
  const child = fork(
    packagePath('dist/dwn-server-process.js'),
    [String(options.port ?? 0), ...options.relayUrls],
    {
      cwd: dataDir,
      // Nothing else is inherited: a DWN_STORAGE meant for a real server must not reach the sandbox.
      env: { SystemRoot: process.env.SystemRoot, DWN_SERVER_LOG_LEVEL: 'error', ...options.settings },
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    },
  );
  let output = '';
  child.stderr?.on('data', (text) => {
    output = (output + text).slice(-KEPT_OUTPUT);
  });
  const closed = once(child, 'close');

  async function stop(): Promise<void> {
    // Its own shutdown waits for clients to leave. What it has acknowledged is already written.
    child.kill('SIGKILL');
    await closed;
    if (!options.dataDir) await rm(dataDir, { recursive: true, force: true });
  }

  const address = await Promise.race([
    once(child, 'message').then(([sent]) => sent),
    closed.then(() => undefined),
  ]);
  if (address) return { url: address.url, port: address.port, stop };
  await stop();
  throw new Error(`The DWN server did not start (has "npm run build" run?):\n${output}`);
}

import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { packagePath } from '../../server/package-path.ts';
import { startServe } from './serve.ts';

/** A relay that hangs up on everyone. */
export const startBrokenRelay = () => listenOnLoopback((request) => request.socket.destroy());

/** `bearer-wallet serve` as its operator has it: with the admin commands, and restarted with other flags. */
export async function startOwnServer(relay, flags = []) {
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer-own-server-'));
  const options = { relayUrls: [relay.url], dataDir };
  let running = await startServe({ ...options, flags });
  const { url, port } = running;
  return {
    url,
    async admin(...args) {
      const command = [packagePath('dist/cli.js'), 'admin', ...args, '--data', dataDir];
      return (await promisify(execFile)(process.execPath, command)).stdout.trim();
    },
    async restart(next) {
      await running.stop();
      running = await startServe({ ...options, port, flags: next });
    },
    async stop() {
      await running.stop();
      rmSync(dataDir, { recursive: true });
    },
  };
}

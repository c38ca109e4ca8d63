import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packagePath } from '../../server/package-path.ts';

/** Runs the built command until it prints `ready`. Rejects with its output if it ends first. */
export async function startCommand(args, ready, env = {}) {
  const child = spawn(process.execPath, [packagePath('dist/cli.js'), ...args], {
    env: { ...process.env, ...env },
  });
  const closed = once(child, 'close');
  let output = '';
  const match = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output += text;
        if (ready.test(output)) resolve(ready.exec(output));
      });
    }
    closed.then(([code]) => reject(new Error(`Exit code ${code}: ${output}`)));
  });
  return {
    match,
    pid: child.pid,
    output: () => output,
    /** Resolves the exit code. */
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

/** `bearer-wallet serve`, on loopback and with only the relays given. */
export async function startServe({ relayUrls, dataDir, port = 0, flags = [], env }) {
  const relays = relayUrls.flatMap((url) => ['--relay', url]);
  const args = ['serve', ...relays, '--port', String(port), '--data', dataDir, ...flags];
  const command = await startCommand(args, /listening on (http:\/\/127\.0\.0\.1:(\d+))\n/, env);
  return { ...command, url: command.match[1], port: Number(command.match[2]) };
}

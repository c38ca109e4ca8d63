import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { startServers } from '../sandbox/servers.ts';

export function dataFolder(args: string[]): string {
  return resolve(parseArgs({ args, options: { data: { type: 'string' } } }).values.data ?? '.sandbox');
}

export function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
}

export async function startLastingSandbox(folder: string): ReturnType<typeof startServers> {
  const servers = await startServers({ dataDir: join(folder, 'servers') });
  const rows = [
    ['Demo dapp', servers.dappUrl],
    ['Credential demo', servers.clubUrl],
    ['DWN server', servers.dwnUrl],
    ['did:dht relay', servers.didRelayUrl],
    ...servers.pfis.map(({ did, dialect }) => [`Provider (${dialect})`, did]),
    ['Pay by name', servers.names.domain],
    ['Data', folder],
  ];
  for (const [label = '', value] of rows) console.log(`${label.padEnd(19)}${value}`);
  console.log('All money here is play money. Ctrl-C stops the sandbox.');
  return servers;
}

export async function sandbox(args: string[]): Promise<void> {
  const interrupted = untilInterrupted();
  const servers = await startLastingSandbox(dataFolder(args));
  await interrupted;
  await servers.stop();
}

import { join } from 'node:path';
import { readJsonFile, writeJsonFile } from './json-file.ts';

export type StartOnPort = <Server extends { port: number }>(
  name: string,
  start: (port: number) => Promise<Server>,
) => Promise<Server>;

/** Gives each named server a free port at first, and the same one on later runs. */
export function rememberPorts(dataDir: string): StartOnPort {
  const file = join(dataDir, 'ports.json');
  const ports = readJsonFile<Record<string, number>>(file, {});
  return async (name, start) => {
    const remembered = ports[name];
    const server = await start(remembered ?? 0).catch((cause: Error) => {
      if (!remembered || !cause.message.includes('EADDRINUSE')) throw cause;
      throw new Error(
        `Port ${remembered}, where the sandbox's ${name} was last time, is taken. ` +
          `Stop what uses it (another sandbox?), or delete ${dataDir} to start afresh.`,
      );
    });
    ports[name] = server.port;
    writeJsonFile(file, ports);
    return server;
  };
}

import { once } from 'node:events';
import { Server as HttpServer } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import type { DwnServer, DwnServerOptions } from '@web5/dwn-server';
import { packagePath } from './package-path.ts';

export interface PublishedServerOptions {
  host: string;
  port: number;
  didResolver: DwnServerOptions['didResolver'];
}

/**
 * Runs `@web5/dwn-server` in this process, which it takes over: it reads the environment once, at
 * import, and handles the process's signals.
 */
export async function runPublishedServer({
  host,
  port,
  didResolver,
}: PublishedServerOptions): Promise<{ server: DwnServer; url: string; port: number }> {
  // The port is bound first, because the server must be told its own address before it starts.
  const socket = createServer((early) => early.destroy());
  await once(socket.listen(port, host), 'listening');
  const bound = (socket.address() as AddressInfo).port;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${bound}`;

  // Under npm these two would make `/info` name our package as the server.
  delete process.env.npm_package_name;
  delete process.env.npm_package_json;
  process.env.DWN_SERVER_PACKAGE_JSON = packagePath('dist/dwn-server.json');
  process.env.DWN_BASE_URL ??= url;
  const server = new (await import('@web5/dwn-server')).DwnServer({ didResolver });

  // It has no setting for the host, and would listen on every interface.
  const { listen } = HttpServer.prototype;
  HttpServer.prototype.listen = function (this: HttpServer, _port: unknown, onListening: () => void) {
    return Reflect.apply(listen, this, [socket, onListening]);
  } as typeof listen;
  try {
    await server.start();
  } finally {
    HttpServer.prototype.listen = listen;
  }
  return { server, url, port: bound };
}

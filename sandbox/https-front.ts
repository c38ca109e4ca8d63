import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { request as forward, type IncomingMessage } from 'node:http';
import { createServer } from 'node:https';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { generate } from 'selfsigned';
import { LOOPBACK } from './http.ts';

export interface HttpsFront {
  /** Makes Chromium trust this front's certificate, and no other that it would not trust anyway. */
  browserArgs: string[];
  /** Serves the loopback server at `url` under a name such as `notes.test`. Gives its https origin. */
  expose(name: string, url: string): string;
  /** The name and path of every request so far. */
  requests: string[];
  stop(): Promise<void>;
}

function keyFingerprint(certificate: string): string {
  const key = new X509Certificate(certificate).publicKey.export({ type: 'spki', format: 'der' });
  return createHash('sha256').update(key).digest('base64');
}

/** Gives loopback servers https addresses that look public. The kit's browser maps `*.test` to loopback. */
export async function startHttpsFront(): Promise<HttpsFront> {
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'sandbox.test' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  const ports = new Map<string, number>();
  const requests: string[] = [];
  const sockets = new Set<Socket>();

  function portFor({ headers, url }: IncomingMessage): number | undefined {
    const name = headers.host?.replace(/:\d+$/, '') ?? '';
    requests.push(`${name}${url}`);
    return ports.get(name);
  }

  const server = createServer({ key, cert }, (request, response) => {
    const port = portFor(request);
    if (port === undefined) return void response.writeHead(421).end();
    const { method, url: path, headers } = request;
    const upstream = forward({ host: LOOPBACK, port, method, path, headers, agent: false }, (reply) => {
      pipeline(reply, response.writeHead(reply.statusCode ?? 502, reply.headers), () => {});
    });
    upstream.on('error', () => response.destroy());
    request.pipe(upstream);
  });

  server.on('upgrade', (request, socket, head) => {
    const port = portFor(request);
    if (port === undefined) return void socket.destroy();
    const upstream = connect(port, LOOPBACK);
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${request.url} HTTP/1.1\r\n${headers.join('')}\r\n`);
    upstream.write(head);
    pipeline(socket, upstream, socket, () => {});
  });

  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, LOOPBACK), 'listening');

  return {
    requests,
    browserArgs: [`--ignore-certificate-errors-spki-list=${keyFingerprint(cert)}`],
    expose(name, url) {
      ports.set(name, Number(new URL(url).port));
      return `https://${name}:${(server.address() as AddressInfo).port}`;
    },
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

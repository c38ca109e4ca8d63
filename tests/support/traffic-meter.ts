import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A TCP relay on loopback that counts every byte, headers and sockets included. `cutAt` makes it hang up on
 * everyone, and stay away until `reconnect`, once that many more bytes have gone in one direction.
 */
export async function startTrafficMeter(targetUrl) {
  const port = Number(new URL(targetUrl).port);
  const sockets = new Set();
  const bytes = { up: 0, down: 0 };
  let limit;
  let isCut = false;

  function cut() {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  }

  function relay(from, to, direction) {
    sockets.add(from);
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.end();
    });
    from.on('data', (chunk) => {
      bytes[direction] += chunk.length;
      if (limit?.direction !== direction || bytes[direction] < limit.bytes) return;
      limit.resolve();
      limit = undefined;
      cut();
    });
    from.pipe(to);
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (isCut) return client.destroy();
    const upstream = connect({ host: '127.0.0.1', port, noDelay: true });
    relay(client, upstream, 'up');
    relay(upstream, client, 'down');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    /** The bytes that passed during `work`. */
    async during(work) {
      const before = { ...bytes };
      await work();
      const [up, down] = [bytes.up - before.up, bytes.down - before.down];
      return { up, down, total: up + down };
    },
    cutAt: (direction, more) =>
      new Promise((resolve) => {
        limit = { direction, bytes: bytes[direction] + more, resolve };
      }),
    reconnect() {
      isCut = false;
    },
    async stop() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

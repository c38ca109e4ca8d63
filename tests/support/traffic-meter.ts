import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay on loopback that counts every byte, headers and sockets included, and can add a delay to each. */
export async function startTrafficMeter(targetUrl) {
  let roundTrip = 0;
  const port = Number(new URL(targetUrl).port);
  const sockets = new Set();
  const bytes = { up: 0, down: 0 };
  let limit;
  let isCut = false;
  let held;

  function cut() {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  }

  function relay(from, to, direction) {
    function later(step) {
      if (held && direction === 'down') held.push(step);
      else if (roundTrip > 0) setTimeout(step, roundTrip / 2);
      else step();
    }
    sockets.add(from);
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      later(() => to.end());
    });
    from.on('data', (chunk) => {
      bytes[direction] += chunk.length;
      if (limit?.direction !== direction || bytes[direction] < limit.bytes)
        return later(() => to.write(chunk));
      limit.resolve();
      limit = undefined;
      cut();
    });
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
    /** Hangs up on everyone, and stays away until `reconnect`. */
    cut,
    /** The bytes that passed during `work`. */
    async during(work) {
      const before = { ...bytes };
      await work();
      const [up, down] = [bytes.up - before.up, bytes.down - before.down];
      return { up, down, total: up + down };
    },
    /** Cuts once that many more bytes have gone in one direction. */
    cutAt: (direction, more) =>
      new Promise((resolve) => {
        limit = { direction, bytes: bytes[direction] + more, resolve };
      }),
    reconnect() {
      isCut = false;
    },
    /** Set it while nothing is on its way, or later bytes would overtake. */
    setRoundTrip(milliseconds) {
      roundTrip = milliseconds;
    },
    /** Keeps back what the server sends, until `release`. */
    hold() {
      held = [];
    },
    release() {
      for (const step of held) step();
      held = undefined;
    },
    async stop() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { MessagesSubscribe } from '@tbd54566975/dwn-sdk-js';
import { WebSocket } from 'ws';
import { actor, createClock, messagesBy, sendAccepted } from '../../support/dwn-messages.ts';
import { figure, printAgainstLimit } from '../report.ts';
import { withProcessId } from './setup.ts';

const MB = 1e6;
const SAMPLE_MILLISECONDS = 10;
const OPENED_AT_ONCE = 20;

const megabytes = (pid, field) =>
  (1024 * Number(new RegExp(`${field}:\\s*(\\d+) kB`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1])) /
  MB;

async function addedMemory({ pid }, work) {
  const [before, earlierPeak] = [megabytes(pid, 'VmRSS'), megabytes(pid, 'VmHWM')];
  let peak = before;
  const timer = setInterval(() => {
    peak = Math.max(peak, megabytes(pid, 'VmRSS'));
  }, SAMPLE_MILLISECONDS);
  await work().finally(() => clearInterval(timer));
  // The kernel's own peak misses nothing, but says something only if the work raised it.
  const kernelPeak = megabytes(pid, 'VmHWM');
  return (kernelPeak > earlierPeak ? kernelPeak : peak) - before;
}

/** The result for our server and for the published one, each in a new process on an empty store. */
async function onBoth({ newStore, withStock }, name, measure) {
  const results = [];
  for (const start of withStock ? ['serve', 'serveStock'] : ['serve']) {
    const server = await withProcessId(newStore(name)[start]);
    results.push(await measure(server));
    await server.stop();
  }
  return results;
}

export async function serverLargeRows(bench) {
  const owner = actor('large');
  const by = messagesBy(owner, createClock());
  const [small, large] = [
    await by.write(randomBytes(50_000)),
    await by.write(randomBytes(bench.sized(100 * MB))),
  ];
  async function inAndOut({ url }, write) {
    await sendAccepted(url, owner.did, write);
    const { data } = await sendAccepted(url, owner.did, await by.read(write.message.recordId));
    if (!data.equals(write.data)) throw new Error('The data came back changed.');
  }
  for (const name of bench.stores) {
    const [ours, stock] = await onBoth(bench, name, async (server) => {
      await inAndOut(server, small);
      return addedMemory(server, () => inAndOut(server, large));
    });
    const work = `Server: memory added by a ${figure(large.data.length / MB)} MB record in and out, ${name}`;
    printAgainstLimit(work, { ours, stock, limit: 100, unit: 'MB' });
  }
}

async function subscribe(url, { did, message }) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  await once(socket, 'open');
  const params = { target: did, message };
  socket.send(
    JSON.stringify({
      jsonrpc: '2.0',
      id: '1',
      method: 'rpc.subscribe.dwn.processMessage',
      params,
      subscription: { id: '2' },
    }),
  );
  const [answer] = await once(socket, 'message');
  if (JSON.parse(answer).result?.reply.status.code !== 200)
    throw new Error(`A subscription was refused: ${answer}`);
  return socket;
}

export async function serverSocketRows(bench) {
  const requests = [];
  while (requests.length < bench.sized(2000)) {
    const person = actor(`subscriber ${requests.length}`);
    requests.push({
      did: person.did,
      ...(await messagesBy(person, createClock()).signed(MessagesSubscribe)),
    });
  }
  const [ours, stock] = await onBoth(bench, 'SQLite', async ({ url, pid }) => {
    const sockets = [];
    while (sockets.length < requests.length) {
      const next = requests.slice(sockets.length, sockets.length + OPENED_AT_ONCE);
      sockets.push(...(await Promise.all(next.map((request) => subscribe(url, request)))));
    }
    const resident = megabytes(pid, 'VmRSS');
    if (sockets.some(({ readyState }) => readyState !== WebSocket.OPEN))
      throw new Error('The server closed a socket.');
    for (const socket of sockets) socket.terminate();
    return resident;
  });
  const work = `Server: all its memory with ${figure(requests.length)} idle subscribed sockets`;
  printAgainstLimit(work, { ours, stock, limit: 200, unit: 'MB' });
}

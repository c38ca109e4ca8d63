import { note, PATH } from './notes.js';
import { expectStatus } from './records.js';

const PAUSE = 50;

/** Notes when each record id is first heard of. */
function createListener() {
  const waiting = new Map();
  return {
    hear: (recordId) => waiting.get(recordId)?.(performance.now()),
    heard: (recordId) => new Promise((resolve) => waiting.set(recordId, resolve)),
  };
}

async function subscribeBare(dwnUrl, params, hear) {
  const socket = new WebSocket(dwnUrl.replace('http', 'ws'));
  await new Promise((onopen, onerror) => Object.assign(socket, { onopen, onerror }));
  const method = 'rpc.subscribe.dwn.processMessage';
  socket.send(JSON.stringify({ jsonrpc: '2.0', id: 'open', method, params, subscription: { id: 'notes' } }));
  const reply = await new Promise((resolve) => {
    socket.onmessage = ({ data }) => {
      const { id, result } = JSON.parse(data);
      if (id === 'open') resolve(result.reply);
      else hear(result.event.message.recordId);
    };
  });
  expectStatus(reply, 200);
  return socket;
}

// Two browsers on one machine share this clock.
const now = () => performance.timeOrigin + performance.now();
const heardTimes = new Map();

export async function listen() {
  await dwn.records.subscribe({
    message: { filter: PATH },
    subscriptionHandler: ({ id }) => heardTimes.set(id, now()),
  });
}

export async function heardAt(recordId) {
  while (!heardTimes.has(recordId)) await new Promise((resolve) => setTimeout(resolve, PAUSE));
  return heardTimes.get(recordId);
}

export async function writeAfterPause() {
  await new Promise((resolve) => setTimeout(resolve, 4 * PAUSE));
  const [request, startedAt] = [note(0), now()];
  const recordId = (await dwn.records.create(request)).record.id;
  // The driver stays quiet while the record travels.
  await new Promise((resolve) => setTimeout(resolve, 2 * PAUSE));
  return { recordId, startedAt };
}

/** Posts signed writes to the server, and times each until a bare socket and the wallet's subscriber have it. */
export async function liveDelays(dwnUrl, bareSubscription, posts) {
  const [bare, wallet] = [createListener(), createListener()];
  const socket = await subscribeBare(dwnUrl, bareSubscription, bare.hear);
  const { subscription } = await dwn.records.subscribe({
    message: { filter: PATH },
    subscriptionHandler: (record) => wallet.hear(record.id),
  });
  const times = { bare: [], wallet: [] };
  for (const { recordId, request } of posts) {
    const arrivals = Promise.all([bare.heard(recordId), wallet.heard(recordId)]);
    const start = performance.now();
    expectStatus((await (await fetch(dwnUrl, request)).json()).result.reply, 202);
    const [atBare, atWallet] = await arrivals;
    times.bare.push(atBare - start);
    times.wallet.push(atWallet - start);
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
  socket.close();
  await subscription.close();
  return times;
}

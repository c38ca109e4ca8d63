// Gives each device a network of its own. An identity's document names the same servers to all its devices, so
// importing this file replaces `fetch` and `WebSocket` with ones that go through the calling device's proxies.
import { WebSocket } from 'ws';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { faultFrom } from '../random.ts';
import { currentWorker, realTime, runAs } from './clock.ts';

/** A socket that is silent for longer than this, in real milliseconds, is taken to be muted or stalled. */
const SOCKET_PATIENCE = 400;

const realFetch = globalThis.fetch;
const waitingSockets = new Map();

globalThis.fetch = async (input, init) => {
  const worker = currentWorker();
  if (!worker) return realFetch(input, init);
  const { network } = worker;
  const request = { url: String(input), method: init?.method ?? 'GET', body: init?.body };
  worker.onProgress?.({ request });
  if (worker.hasQuit || network.isOffline) throw new TypeError('fetch failed');
  if (network.isRelayEmpty && request.url.startsWith(network.relayUrl))
    return new Response('', { status: 404 });
  const response = await runAs(undefined, () => realFetch(network.route(request.url), init));
  worker.onProgress?.({ request, response });
  if (worker.hasQuit) throw new TypeError('fetch failed');
  return response;
};

globalThis.WebSocket = class extends WebSocket {
  constructor(address) {
    super(currentWorker().network.route(address.replace(/^ws/, 'http')).replace(/^http/, 'ws'));
    waitingSockets.set(this, realTime());
    for (const event of ['open', 'message', 'error', 'close'])
      this.on(event, () => waitingSockets.delete(this));
  }

  send(data) {
    waitingSockets.set(this, realTime());
    super.send(data);
  }
};

export const isSocketReplyDue = () =>
  [...waitingSockets.values()].some((since) => realTime() - since < SOCKET_PATIENCE);

/** `weather` is shared by a life's devices: `isFaulty`, and the addresses that are `down`. */
export async function startNetwork(world, weather, random) {
  const peers = [...world.servers, ...world.providers].map(({ url }) => url);
  const proxies = await Promise.all(peers.map(startFaultProxy));
  const network = {
    proxies,
    relayUrl: world.relay.url,
    isOffline: false,
    /** As when the relays have forgotten every document. */
    isRelayEmpty: false,
    route(address) {
      const { origin } = new URL(address);
      return address.replace(origin, proxies[peers.indexOf(origin)]?.url ?? origin);
    },
    cut() {
      for (const proxy of proxies) proxy.cut();
    },
    stop: () => Promise.all(proxies.map((proxy) => proxy.stop())),
  };
  for (const [index, proxy] of proxies.entries()) {
    proxy.setFaults(() => {
      if (network.isOffline || weather.down.has(peers[index])) return 'drop';
      return weather.isFaulty ? faultFrom(random) : undefined;
    });
  }
  return network;
}

// What happens to a device or its network between the user's steps.
import { MINUTE } from '../../../lib/base/time.ts';
import { skip } from './clock.ts';

export function mishaps(life) {
  const { random, world, weather } = life;
  const toServer = ({ network }) => network.proxies[random.pick([0, 1])];

  function toggleConnection({ network }) {
    network.isOffline = !network.isOffline;
    life.tell(network.isOffline ? 'offline' : 'online');
    network.cut();
  }

  function toggleServer() {
    const { url } = random.pick(world.servers);
    if (!weather.down.delete(url)) life.takeDown(url);
    life.tell(
      `server ${world.servers.findIndex((each) => each.url === url)} ${weather.down.has(url) ? 'down' : 'up'}`,
    );
  }

  function stopWorker(device) {
    if (!device.isOpen()) return undefined;
    device.quit({ workerOnly: true });
    return device.open();
  }

  return {
    toggleConnection,
    toggleServer,
    stopWorker,
    quit: (device) => device.quit(),
    lock: (device) => device.isOpen() && device.page('vault.lock'),
    cutSockets: (device) => toServer(device).cut(),
    muteSockets: (device) => toServer(device).muteSockets(),
    letMinutesPass: () => skip(random.pick([1, 7]) * MINUTE),
  };
}

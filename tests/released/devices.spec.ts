// A device that still runs version 0.1.0, beside two that were updated, with both kinds of server.
import { expect } from '@playwright/test';
import { startDidRelay } from '../../sandbox/did-relay.ts';
import { startFaultProxy } from '../../sandbox/fault-proxy.ts';
import { packagePath } from '../../server/package-path.ts';
import { addServer, launchDevice, serverRow, simulated } from '../e2e/sync/support.ts';
import { startRestartableServer } from '../soak/servers.ts';
import { simulate } from '../soak/simulation.ts';
import { serveSite, test } from '../support/e2e.ts';
import { startServe } from '../support/serve.ts';

const running = [];
const started = async (starting) => running[running.push(await starting) - 1];
test.afterEach(async () => {
  for (const item of running.splice(0).reverse()) await (item.close ?? item.stop)();
});

for (const seed of [1, 2]) {
  test(`the released wallet and this one converge, seed ${seed}`, async () => {
    const [relay, site] = [await started(startDidRelay()), await started(serveSite())];
    const servers = [
      await started(startRestartableServer(relay.url, {}, startServe)),
      await started(startRestartableServer(relay.url)),
    ];
    const proxies = await Promise.all(servers.map(({ url }) => started(startFaultProxy(url))));
    const place = { relay, site, server: proxies[0] };
    const kit = await import(packagePath('.output/released/dist/testing.js'));
    const released = await started(launchDevice({ ...place, kit }));
    await addServer(released, proxies[1]);
    const updated = () => started(launchDevice({ ...place, phrase: released.phrase }));
    const devices = [released, await updated(), await updated()];
    for (const { dashboard } of devices)
      for (const proxy of proxies) await expect(serverRow(dashboard, proxy)).toContainText('Connected');

    const figures = await simulate({
      ...{ seed, steps: 30, pause: 400, proxies, wallets: devices.map(simulated) },
      onStep: (step) => step === 10 && servers[0].restart(),
      wasRestarted: servers[0].restarts,
      serverTexts: () => [],
    });
    expect(figures.faults).toBeGreaterThan(0);
  });
}

// The sync extensions, between browsers and `bearer-wallet serve`.
import { expect } from '@playwright/test';
import { launch, startSandbox } from 'bearer-wallet/testing';
import { askForQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { startTrafficMeter } from '../../support/traffic-meter.ts';
import { expectStage, IBAN } from '../payments/support.ts';
import { launchDevice } from './support.ts';

const running = [];
const started = async (starting) => running[running.push(await starting) - 1];
test.afterEach(async () => {
  for (const item of running.splice(0).reverse()) await (item.close ?? item.stop)();
});

test('a 50 MB record goes on where it was cut off, both ways, after the worker has stopped', async () => {
  const SIZE = 50_000_000;
  const sandbox = await started(startSandbox({ server: 'bearer' }));
  const meter = await started(startTrafficMeter(sandbox.dwnUrl));
  const place = { relay: sandbox.relay, site: await started(serveSite()), server: meter };
  const laptop = await started(launchDevice(place));
  await laptop.write('tagged', { one: '語'.repeat(3000), two: '語'.repeat(3000) });
  await laptop.synced();

  async function resumed(direction, start) {
    const traffic = await meter.during(async () => {
      const [device] = await Promise.all([start(), meter.cutAt(direction, SIZE * 0.9)]);
      await device.killWorker();
      meter.reconnect();
      await device.synced();
    });
    expect(traffic[direction]).toBeGreaterThan(SIZE);
    expect(traffic[direction]).toBeLessThan(SIZE * 1.15);
  }
  let digest;
  await resumed('up', async () => {
    digest = await laptop.writeFilm(SIZE);
    return laptop;
  });
  let phone;
  await resumed('down', async () => {
    phone = await started(launchDevice({ ...place, phrase: laptop.phrase }));
    return phone;
  });
  expect(await phone.films()).toEqual([digest]);
  expect(Object.values(await phone.texts())).toEqual(['tagged']);
});

test('providers call back through the backup server, once the user has switched that on', async () => {
  const sandbox = await started(startSandbox({ server: 'bearer' }));
  const wallet = await started(launch({ sandbox }));
  await wallet.synced();
  const page = await wallet.dashboard();
  async function callbacksAfterQuote({ did }) {
    await askForQuote(page, {
      pfiDid: did,
      amount: '20',
      payoutCurrency: 'EUR',
      fields: { 'Account holder': 'Ada', IBAN },
    });
    await expectStage(page, 'To confirm');
    const metrics = await (await fetch(`${sandbox.dwnUrl}/metrics`)).text();
    return Number(/http_response_count\{route="post_callbacks[^}]*\} (\d+)/.exec(metrics)?.[1] ?? 0);
  }
  expect(await callbacksAfterQuote(sandbox.pfis[0])).toBe(0);

  const settings = await wallet.dashboard('/settings');
  await settings.getByLabel('Hear from providers').click();
  await expect(settings.getByLabel('Hear from providers')).toBeChecked();
  await expect(settings.getByText(`would use ${new URL(sandbox.dwnUrl).host}`)).toBeVisible();
  await expectAccessible(settings);
  for (const [at, pfi] of sandbox.pfis.entries()) expect(await callbacksAfterQuote(pfi)).toBe(at + 1);
});

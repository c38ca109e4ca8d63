// Sync with `bearer-wallet serve`, beside the same work with the stock server.
import { startSandbox } from '../../../sdk/testing/sandbox.ts';
import { withCalls } from '../../../sdk/testing/wallet-calls.ts';
import { startTrafficMeter } from '../../support/traffic-meter.ts';
import {
  atLeast,
  atMost,
  figure,
  median,
  printBeside,
  printRow,
  printVerdict,
  repeat,
  summary,
} from '../report.ts';
import { openWalletClient } from '../site.ts';
import { restore } from './synced.ts';

const SLOW_LINK = 100;
const KINDS = ['bearer', 'stock'];

/** A new wallet behind a meter, on a new server. */
async function onLink(bench, server, work) {
  const servers = await startSandbox({ server });
  const meter = await startTrafficMeter(servers.dwnUrl);
  const sandbox = { ...servers, dwnUrl: meter.url };
  const wallet = await bench.launch({ sandbox });
  try {
    const client = await openWalletClient(wallet, bench.site);
    await wallet.synced();
    return await work({ bench: { ...bench, sandbox }, wallet, client, meter, serverUrl: servers.dwnUrl });
  } finally {
    await wallet.close();
    await meter.stop();
    await servers.stop();
  }
}

/** The time of "Sync now". */
const syncTime = (wallet, before = () => {}) =>
  withCalls(wallet, async (call) => {
    before();
    const start = performance.now();
    await call('sync.now');
    return performance.now() - start;
  });

async function requestsAt(serverUrl) {
  const metrics = await (await fetch(`${serverUrl}/metrics`)).text();
  return [...metrics.matchAll(/^dwn_requests_total\{.*\} (\d+)$/gm)].reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );
}

function upload(bench, server, count, roundTrip) {
  return onLink(bench, server, async ({ wallet, client, meter, serverUrl }) => {
    meter.cut();
    for (let held = 0; held < count; held += 1000)
      await client.records.writeAtOnce(Math.min(1000, count - held));
    meter.setRoundTrip(roundTrip);
    const before = await requestsAt(serverUrl);
    const time = await bench.profiled(`upload-${server}`, wallet, () => syncTime(wallet, meter.reconnect));
    return { time, requests: (await requestsAt(serverUrl)) - before };
  });
}

function printBesideStockServer(work, [ours, stock], factor) {
  printRow(
    work,
    summary(ours),
    `stock server: ${summary(stock)}`,
    median(stock) / median(ours),
    atLeast(factor),
  );
}

async function uploadRows(bench) {
  const count = bench.sized(5000);
  const work = `Upload of ${figure(count)} records`;
  const [near, far] = [
    await upload(bench, 'bearer', count, 0),
    await upload(bench, 'bearer', count, SLOW_LINK),
  ];
  if (bench.withStock)
    printBesideStockServer(work, [[near.time], [(await upload(bench, 'stock', count, 0)).time]], 20);
  printVerdict(`${work}: requests`, near.requests, '', '≤ 100', near.requests <= 100);
  printBeside(`The same over a ${SLOW_LINK} ms link`, [far.time], 'loopback', [near.time], atMost(1.5));
}

const deviceToDevice = (outer, server) =>
  onLink(outer, server, async ({ bench, wallet, client }) => {
    const other = (await restore(bench, wallet)).wallet;
    const reader = await openWalletClient(other, bench.site);
    await reader.live.listen();
    const times = await repeat(bench.sized(60), async () => {
      const { recordId, startedAt } = await client.live.writeAfterPause();
      return (await reader.live.heardAt(recordId)) - startedAt;
    });
    await other.close();
    return times;
  });

const attachments = (outer, server) =>
  onLink(outer, server, async ({ bench, wallet, client, meter }) => {
    const other = (await restore(bench, wallet)).wallet;
    await other.killWorker();
    await withCalls(other, (call) => call('vault.lock'));
    await client.large.writeAttachments(bench.sized(200), 100_000);
    await wallet.synced();
    await withCalls(wallet, (call) => call('vault.lock'));
    meter.cut();
    await withCalls(other, (call) => call('vault.unlock', { passwordOrPin: wallet.password }));
    meter.setRoundTrip(SLOW_LINK);
    return [await syncTime(other, meter.reconnect).finally(other.close)];
  });

const cutOff = (bench) =>
  onLink(bench, 'bearer', async ({ wallet, client, meter }) => {
    const megabytes = bench.sized(50);
    const size = megabytes * 2 ** 20;
    await client.large.makeFile(megabytes);
    const { up } = await meter.during(async () => {
      await Promise.all([meter.cutAt('up', size * 0.9), client.large.writeFile()]);
      await wallet.killWorker();
      await syncTime(wallet, meter.reconnect);
    });
    const again = ((up - size) / size) * 100;
    printVerdict(
      `A ${megabytes} MB record cut off at 90%: sent again`,
      `${figure(again)}%`,
      '',
      '≤ 15%',
      again <= 15,
    );
  });

export async function linkRows(bench) {
  const forBoth = async (measure) => [await measure(bench, KINDS[0]), await measure(bench, KINDS[1])];
  if (bench.wants('upload')) await uploadRows(bench);
  if (bench.wants('devices'))
    printBesideStockServer(
      'A write on one device until a page on another has it',
      await forBoth(deviceToDevice),
      3,
    );
  if (bench.wants('attachments'))
    printBesideStockServer(
      `${bench.sized(200)} attachments of 100 KB over a ${SLOW_LINK} ms link`,
      await forBoth(attachments),
      5,
    );
  if (bench.wants('resume')) await cutOff(bench);
}

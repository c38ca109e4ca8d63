// This build beside another. Two runs differ by more than two builds do, so here the builds take turns.
import { resolve } from 'node:path';
import { startSandbox } from '../../../sdk/testing/sandbox.ts';
import { atMost, printBeside, repeat } from '../report.ts';
import { openWalletClient } from '../site.ts';
import { popupTime } from './growth.ts';

const ROUNDS = 8;

export async function buildRows(bench) {
  const sandbox = await startSandbox({ server: 'bearer' });
  bench.closing({ close: sandbox.stop });
  const sides = [];
  for (const extensionDir of [bench.extensionDir, resolve(bench.otherExtensionDir)]) {
    const wallet = await bench.launch({ sandbox, extensionDir });
    sides.push({ wallet, ...(await openWalletClient(wallet, bench.site)) });
  }

  async function compare(title, work) {
    const times = sides.map(() => []);
    for (const side of sides) await work(side);
    await repeat(ROUNDS, async () => {
      for (const [at, side] of sides.entries()) times[at].push(...[await work(side)].flat());
    });
    printBeside(title, times[0], 'the other build', times[1], atMost(1.2));
  }

  const atOnce = bench.sized(500);
  // One build's uploads must not run during the other's turn.
  await compare('Writes, one after another', ({ records, wallet }) =>
    records.writeInTurn(50).finally(wallet.synced),
  );
  await compare(`${atOnce} writes at once`, ({ records, wallet }) =>
    records.writeAtOnce(atOnce).finally(wallet.synced),
  );
  for (const by of ['path', 'tag'])
    await compare(`A page of 50, by ${by}`, ({ records }) => records.queryPages(by, 20, 50));
  await compare('First call after the worker was stopped', ({ records, wallet }) =>
    wallet.killWorker().then(() => records.firstCall()),
  );
  await compare('Popup open to usable, worker stopped', ({ wallet }) =>
    wallet.killWorker().then(() => popupTime(wallet)),
  );
}

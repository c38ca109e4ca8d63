// Both sides start empty. The wallet has its backup server, so each write also queues its upload.
import { ownerOf } from '../owner.ts';
import { printBeside, printBesideStock, repeat } from '../report.ts';
import { openStockClient, openWalletClient } from '../site.ts';

const WARM_UP = 20;
const ROUNDS = 3;

export async function writeRows(bench) {
  const { wants, sized, profiled } = bench;
  const wallet = await bench.launch();
  const ours = await openWalletClient(wallet, bench.site);
  const stock =
    bench.withStock && (await openStockClient(wallet, bench, await ownerOf(wallet, bench.sandbox)));
  await stock?.clients.installProtocol();
  for (const client of [stock, ours]) await client?.records.writeInTurn(WARM_UP);

  if (wants('writes')) {
    const times = { ours: [], stock: [], relaxed: [], strict: [] };
    const count = sized(100);
    await repeat(ROUNDS, async () => {
      await wallet.synced();
      for (const durability of ['relaxed', 'strict'])
        times[durability].push(...(await ours.floor.floor(count, durability)));
      times.stock.push(...((await stock?.records.writeInTurn(Math.ceil(count / 2))) ?? []));
      times.ours.push(...(await profiled('writes', wallet, () => ours.records.writeInTurn(count))));
    });
    printBesideStock('Writes, one after another', times.ours, times.stock, 6);
    printBeside('The same, beside the floor', times.ours, 'sign, verify, put', times.relaxed);
    printBeside(
      'The same, beside the floor with a flush',
      times.ours,
      'sign, verify, strict put',
      times.strict,
    );
  }

  if (wants('burst')) {
    const count = sized(500);
    const times = { ours: [], stock: [] };
    await repeat(ROUNDS, async () => {
      await wallet.synced();
      if (stock) times.stock.push(await stock.records.writeAtOnce(count));
      times.ours.push(await profiled('burst', wallet, () => ours.records.writeAtOnce(count)));
    });
    printBesideStock(`${count} writes at once`, times.ours, times.stock, 20);
  }
}

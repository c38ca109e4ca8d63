// A record with many children is deleted with them, while another write waits its turn.
import { atMost, printAgainstLimit, printBeside, repeat } from '../report.ts';
import { openWalletClient } from '../site.ts';

export async function pruneRows(bench) {
  const wallet = await bench.launch();
  const { records } = await openWalletClient(wallet, bench.site);
  const count = bench.sized(1000);
  const rounds = await repeat(3, async () => {
    const { recordId, writing } = await records.writeFamily(count);
    await wallet.synced();
    return { writing, ...(await bench.profiled('prune', wallet, () => records.prune(recordId))) };
  });
  const all = (name) => rounds.map((round) => round[name]);
  printBeside(`Pruning ${count} children`, all('pruning'), 'writing them at once', all('writing'), atMost(1));
  printAgainstLimit('The longest wait of another write meanwhile', {
    ours: Math.max(...all('wait')),
    limit: 200,
    unit: 'ms',
  });
}

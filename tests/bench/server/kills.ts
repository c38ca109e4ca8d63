import { randomInt } from 'node:crypto';
import { runKills } from '../../unit/server/kills/kill-run.ts';
import { figure, printVerdict } from '../report.ts';

const describe = ({ damaged, records, acknowledged }, kills) =>
  `${damaged.length} of ${figure(records)} records after ${kills} kills and ${figure(acknowledged)} acknowledged changes`;

export async function serverKillRows({ newStore, stores, sized, withStock }) {
  // The published server starts slowly, and shows its damage soon.
  const [kills, stockKills] = [sized(200), sized(20)];
  const seed = randomInt(1e9);
  async function run(name) {
    const ours = await runKills({ start: newStore(name).serve, kills, seed });
    const stock =
      withStock && (await runKills({ start: newStore(name).serveStock, kills: stockKills, seed }));
    const theirs = stock ? `stock: ${describe(stock, stockKills)}` : '';
    printVerdict(
      `Server: lost or unreadable, ${name}`,
      describe(ours, kills),
      theirs,
      'none',
      ours.damaged.length === 0,
    );
    for (const problem of ours.damaged) console.error(`${name}, seed ${seed}: ${problem}`);
    if (ours.damaged.length > 0) process.exitCode = 1;
  }
  await Promise.all(stores.map(run));
}

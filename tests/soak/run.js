// Runs the simulation for a range of seeds, shared between processes. docs/sync.md has the flags.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { build, runnerImport } from 'vite';

const DEFAULTS = { from: 1, to: 1000, steps: 6, processes: 2, parallel: 8, 'restart-every': 40 };

function readOptions() {
  const flags = Object.entries(DEFAULTS).map(([name, value]) => [
    name,
    { type: 'string', default: `${value}` },
  ]);
  const { values } = parseArgs({ options: Object.fromEntries(flags) });
  const options = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));
  const areCounts = Object.values(options).every((value) => Number.isInteger(value) && value > 0);
  if (areCounts && options.from <= options.to) return options;
  console.error('Every flag takes a whole number above 0, and --from must not be past --to.');
  process.exit(2);
}

/** With the engine adapted as it is in the extension. One folder deep, as `packagePath` needs. */
async function bundleShard() {
  const name = `soak-${process.pid}.js`;
  process.on('exit', () => rmSync(`.output/${name}`, { force: true }));
  const { module: bundling } = await runnerImport('./lib/protocols/dwn/sdk/bundling.ts');
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    plugins: [bundling.engineReplacements()],
    ssr: { noExternal: true, external: ['ws'] },
    build: {
      ssr: 'tests/soak/shard.ts',
      outDir: '.output',
      emptyOutDir: false,
      rolldownOptions: { output: { entryFileNames: name, codeSplitting: false } },
    },
  });
  return `.output/${name}`;
}

const options = readOptions();
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
const shard = await bundleShard();
const count = options.to - options.from + 1;
const seconds = () => Math.round(process.uptime());
const totals = { seeds: 0 };
const failed = [];

function record({ seed, figures, failure }) {
  if (failure) {
    failed.push(seed);
    console.error(failure);
  }
  for (const [name, value] of Object.entries({ seeds: 1, ...figures }))
    totals[name] = (totals[name] ?? 0) + value;
  if (totals.seeds % 50 === 0)
    console.log(`${totals.seeds} seeds in ${seconds()} s, ${failed.length} failed`);
}

const size = Math.ceil(count / options.processes);
const shards = [];
for (let from = options.from; from <= options.to; from += size) {
  const range = { from, to: Math.min(from + size - 1, options.to) };
  shards.push(once(fork(shard, [JSON.stringify({ ...options, ...range })]).on('message', record), 'close'));
}
await Promise.all(shards);
console.log({ ...totals, failed, unfinished: count - totals.seeds, seconds: seconds() });
process.exitCode = failed.length > 0 || totals.seeds < count ? 1 : 0;

// Runs the simulation for a range of seeds, shared between processes. docs/simulation.md has the flags.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build, runnerImport } from 'vite';

const COUNTS = { from: 1, to: 1000, steps: 12, processes: 2, 'restart-every': 40 };
/** The first of each is the default. */
const CHOICES = {
  server: ['both', 'published', 'serve'],
  focus: ['any', 'notes', 'identities', 'money', 'everything', 'sharing'],
};
/** Then a new process takes over, since the providers' books and the in-memory disks only grow. */
const SEEDS_PER_PROCESS = 50;

function refuse(problem) {
  console.error(problem);
  process.exit(2);
}

function readOptions() {
  const flags = Object.keys({ ...COUNTS, ...CHOICES }).map((name) => [
    name,
    { type: 'string', default: `${COUNTS[name] ?? CHOICES[name][0]}` },
  ]);
  const { values } = parseArgs({ options: Object.fromEntries(flags) });
  for (const name of Object.keys(COUNTS)) {
    values[name] = Number(values[name]);
    if (!Number.isInteger(values[name]) || values[name] < 1)
      refuse(`--${name} takes a whole number above 0.`);
  }
  for (const [name, choices] of Object.entries(CHOICES)) {
    if (!choices.includes(values[name])) refuse(`--${name} takes one of: ${choices.join(', ')}.`);
  }
  if (values.from > values.to) refuse('--from must not be past --to.');
  return values;
}

/**
 * The wallets share a process here, and so its modules. In one queue for a relay, a wallet that has quit
 * would hold its turn for ever, so each worker gets queues of its own, as in a browser.
 */
const pacesPerWorker = {
  name: 'paces-per-worker',
  enforce: 'pre',
  transform(code, id) {
    if (!id.endsWith('/dht/pacing.ts')) return undefined;
    const shared = 'new Map<string, Pace>()';
    if (!code.includes(shared)) throw new Error(`${id} no longer has ${shared}.`);
    const helper = JSON.stringify(resolve('tests/soak/life/worker-map.ts'));
    return `import { workerMap } from ${helper};\n${code.replace(shared, 'workerMap()')}`;
  },
};

/** With the engine adapted as it is in the extension. One folder deep, as `packagePath` needs. */
async function bundleShard() {
  const name = `soak-${process.pid}.js`;
  process.on('exit', () => rmSync(`.output/${name}`, { force: true }));
  const { module: bundling } = await runnerImport('./lib/protocols/dwn/sdk/bundling.ts');
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    plugins: [bundling.engineReplacements(), pacesPerWorker],
    ssr: { noExternal: true, external: ['ws', 'classic-level', 'libsql'] },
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

// Also when the run is cut short.
process.on('exit', () =>
  console.log({ ...totals, failed, unfinished: count - totals.seeds, seconds: seconds() }),
);

const size = Math.min(SEEDS_PER_PROCESS, Math.ceil(count / options.processes));
let next = options.from;

async function runShards() {
  while (next <= options.to) {
    const range = { from: next, to: Math.min(next + size - 1, options.to) };
    next += size;
    await once(fork(shard, [JSON.stringify({ ...options, ...range })]).on('message', record), 'close');
  }
}

await Promise.all(Array.from({ length: options.processes }, runShards));
process.exitCode = failed.length > 0 || totals.seeds < count ? 1 : 0;

// `npm run bench`. docs/performance.md has the options and the method.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { launch } from '../../sdk/testing/launch.ts';
import { startSandbox } from '../../sdk/testing/sandbox.ts';
import { packagePath } from '../../server/package-path.ts';
import { createProfiler } from './profiler.ts';
import { figure, printHead } from './report.ts';
import { backupRows } from './rows/backup.ts';
import { buildRows } from './rows/builds.ts';
import { exportRows } from './rows/export.ts';
import { growthRows } from './rows/growth.ts';
import { largeRows } from './rows/large.ts';
import { linkRows } from './rows/link.ts';
import { pruneRows } from './rows/prune.ts';
import { rangeRows } from './rows/ranges.ts';
import { sizeRows } from './rows/sizes.ts';
import { syncedRows } from './rows/synced.ts';
import { writeRows } from './rows/writes.ts';
import { serverGrowthRows } from './server/growth.ts';
import { serverKillRows } from './server/kills.ts';
import { serverLargeRows, serverSocketRows } from './server/memory.ts';
import { runServerGroup } from './server/setup.ts';
import { serverWriteRows } from './server/writes.ts';
import { serveBenchSite } from './site.ts';

/** Rows that share their browser and their data. */
const GROUPS = [
  [writeRows, 'writes', 'burst'],
  [syncedRows, 'sync', 'pages', 'live'],
  [linkRows, 'upload', 'devices', 'attachments', 'resume'],
  [rangeRows, 'ranges'],
  [growthRows, 'growth', 'wake', 'list'],
  [pruneRows, 'prune'],
  [largeRows, 'large'],
  [backupRows, 'backup'],
  [exportRows, 'export'],
  [sizeRows, 'sizes'],
];
/** Rows of `bearer-wallet serve`, which need no browser. The name `server` stands for all but the kills. */
const SERVER_ROWS = {
  'server-writes': serverWriteRows,
  'server-growth': serverGrowthRows,
  'server-large': serverLargeRows,
  'server-sockets': serverSocketRows,
  'server-kills': serverKillRows,
};
const ROWS = [...GROUPS.flatMap(([, ...names]) => names), 'server', ...Object.keys(SERVER_ROWS)];

function readOptions() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      scale: { type: 'string', default: '1' },
      'no-stock': { type: 'boolean' },
      extension: { type: 'string', default: packagePath('.output/chrome-mv3') },
      beside: { type: 'string' },
      profile: { type: 'string' },
      keep: { type: 'string' },
      runs: { type: 'string' },
    },
  });
  const unknown = positionals.find((name) => !ROWS.includes(name));
  if (unknown) throw new Error(`There is no row "${unknown}". The rows are: ${ROWS.join(', ')}.`);
  const scale = Number(values.scale);
  if (!(scale >= 0.01 && scale <= 1)) throw new Error('--scale takes a number from 0.01 to 1.');
  const isImplied = (row) =>
    (positionals.length === 0 && !values.beside) || (row in SERVER_ROWS && positionals.includes('server'));
  return {
    wants: (row) => positionals.includes(row) || (row !== 'server-kills' && isImplied(row)),
    sized: (count) => Math.ceil(count * scale),
    withStock: values['no-stock'] ? undefined : true,
    extensionDir: values.extension,
    otherExtensionDir: values.beside,
    keptProfile: values.keep,
    runs: values.runs && Number(values.runs),
    profiled: createProfiler(values.profile),
  };
}

async function runGroup(rows, options) {
  const browsers = [];
  const closing = (browser) => browsers.push(browser) && browser;
  const sandbox = await startSandbox();
  const site = await serveBenchSite(sandbox);
  const launchOptions = { sandbox, providers: false, extensionDir: options.extensionDir };
  try {
    await rows({
      ...options,
      sandbox,
      site,
      closing,
      launch: async (more) => closing(await launch({ ...launchOptions, ...more })),
    });
  } finally {
    for (const browser of browsers.reverse()) await browser.close();
    await site.stop();
    await sandbox.stop();
  }
}

const options = readOptions();
const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${memory}, ${process.platform}, Node ${process.version}\n`,
);
printHead();
if (options.otherExtensionDir) await runGroup(buildRows, options);
for (const [rows, ...names] of GROUPS) if (names.some(options.wants)) await runGroup(rows, options);
for (const [name, rows] of Object.entries(SERVER_ROWS))
  if (options.wants(name)) await runServerGroup(rows, options);
console.log(`\nThe run took ${figure(process.uptime() / 60)} minutes.`);

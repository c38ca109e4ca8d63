import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
import { engineReplacements } from '../../../lib/protocols/dwn/sdk/bundling.ts';
import { findPostgres, startPostgres } from '../../support/postgres.ts';

const replacements = engineReplacements();

/** As in the worker, except that the suite makes some engines without a resolver, and so needs the default. */
const suiteReplacements = {
  ...replacements,
  resolveId: (source, importer) =>
    source === '@web5/dids' ? null : replacements.resolveId(source, importer),
  // Node 22 dropped `import … assert`. The bundler reads JSON without it.
  transform: (code, id) =>
    id.includes('dwn-sdk-js') ? code.replace(/ assert \{ type: 'json' \}/g, '') : null,
};

async function expectSuiteToPass(entry, env = {}) {
  // Inside the project, so that the bundle finds the packages that it leaves out.
  await mkdir('.output', { recursive: true });
  const folder = await mkdtemp(resolve('.output/engine-suite-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    plugins: [suiteReplacements],
    ssr: { noExternal: ['@tbd54566975/dwn-sdk-js'] },
    build: { ssr: join(import.meta.dirname, `${entry}.ts`), outDir: folder },
  });
  expect(await readFile(join(folder, `${entry}.js`), 'utf8')).not.toMatch(/from "(eciesjs|ajv\/dist\/2020)/);

  const mocha = [resolve('node_modules/mocha/bin/mocha.js'), `${entry}.js`, '--exit', '--timeout=60000'];
  const report = ['--reporter=json', '--reporter-option=output=report.json'];
  const errorOutput = await new Promise((done) =>
    execFile(
      process.execPath,
      [...mocha, ...report],
      { cwd: folder, env: { ...process.env, ...env } },
      (_error, _output, errors) => done(errors),
    ),
  );
  const { stats, failures } = JSON.parse(
    await readFile(join(folder, 'report.json'), 'utf8').catch(() => expect.fail(errorOutput)),
  );
  expect(failures.map(({ fullTitle, err }) => `${fullTitle}: ${err.message}`)).toEqual([]);
  expect(stats).toMatchObject({ passes: 449, pending: 4 });
}

const SLOW = { timeout: 300_000 };

it("passes the engine's own suite, on the wallet's stores and with our replacements", SLOW, () =>
  expectSuiteToPass('suite-entry'),
);

it("passes it on the server's SQLite", SLOW, () => expectSuiteToPass('server-suite-entry'));

it.runIf(findPostgres() || process.env.REQUIRE_EVERYTHING)(
  "passes it on the server's PostgreSQL",
  SLOW,
  async () => {
    const postgres = await startPostgres();
    onTestFinished(postgres.stop);
    await expectSuiteToPass('server-suite-entry', {
      SUITE_DATABASE_URL: postgres.createDatabase({ isEnglish: true }),
    });
  },
);

// Installs the package outside the checkout, as its users do, and runs it there.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const CURRENT_LTS = '26';

const checkout = process.cwd();
const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'bearer-package-'));

// `npm run` adds the checkout's tools to PATH, and its settings to the environment.
const cleanEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

async function run(cwd, [command, ...args], env = cleanEnvironment) {
  const running = promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity });
  running.child.stdin.end();
  return (await running).stdout.trim();
}

async function installInto(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(folder, ['npm', 'install', '--prefer-offline', '--loglevel=error', ...packages]);
  return folder;
}

async function installAsConsumer(name, source) {
  const tools = ['@playwright/test', '@types/node', 'typescript'].map(
    (tool) => `${tool}@${devDependencies[tool]}`,
  );
  const folder = await installInto(name, source, ...tools);
  cpSync('tests/package/consumer', folder, { recursive: true });
  await run(folder, [
    'npx',
    '--no',
    '--',
    'tsc',
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    'wallet.spec.ts',
    'fixtures.spec.ts',
  ]);
  return folder;
}

async function exercise(label, folder, env) {
  const output = await run(folder, ['npx', '--no', 'bearer-wallet', 'demo'], env);
  if (!output.includes('The journey passed.')) throw new Error(`The demo did not finish:\n${output}`);
  const report = await run(
    folder,
    ['npx', '--no', '--', 'playwright', 'test', '--timeout=180000', '--reporter=line'],
    env,
  );
  console.log(`${label}, on Node ${await run(folder, ['node', '--version'], env)}\n${report}`);
}

async function ltsEnvironment() {
  const folder = await installInto('lts', `node@${CURRENT_LTS}`);
  const env = {
    ...cleanEnvironment,
    PATH: join(folder, 'node_modules/.bin') + delimiter + cleanEnvironment.PATH,
  };
  const version = await run(folder, ['node', '--version'], env);
  if (!version.startsWith(`v${CURRENT_LTS}.`))
    throw new Error(`Wanted Node ${CURRENT_LTS}, but got ${version}`);
  return env;
}

async function fromTarball() {
  const packed = await run(checkout, [
    'npm',
    'pack',
    '--ignore-scripts',
    '--silent',
    '--pack-destination',
    scratch,
  ]);
  const folder = await installAsConsumer('tarball', join(scratch, packed.split('\n').at(-1)));
  await exercise('From the tarball', folder);
  await exercise('From the tarball', folder, await ltsEnvironment());
}

async function fromGit() {
  await exercise('From a git URL', await installAsConsumer('git', `git+${pathToFileURL(checkout)}`));
}

for (const { reason } of await Promise.allSettled([fromTarball(), fromGit()])) {
  if (!reason) continue;
  console.error(reason.stdout ?? '', reason.message);
  process.exitCode = 1;
}
rmSync(scratch, { recursive: true, force: true });

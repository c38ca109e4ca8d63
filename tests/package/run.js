// Installs the package outside the checkout, as its users do, and runs it there.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';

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

function run(cwd, [command, ...args], env = cleanEnvironment) {
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function installInto(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, ['npm', 'install', '--prefer-offline', '--loglevel=error', ...packages]);
  return folder;
}

function installAsConsumer(name, source) {
  const tools = ['@playwright/test', '@types/node', 'typescript'].map(
    (tool) => `${tool}@${devDependencies[tool]}`,
  );
  const folder = installInto(name, source, ...tools);
  cpSync('tests/package/consumer', folder, { recursive: true });
  run(folder, [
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

function exercise(label, folder, env) {
  console.log(`${label}, on Node ${run(folder, ['node', '--version'], env).trim()}`);
  const output = run(folder, ['npx', '--no', 'bearer-wallet', 'demo'], env);
  if (!output.includes('The journey passed.')) throw new Error(`The demo did not finish:\n${output}`);
  console.log(
    run(folder, ['npx', '--no', '--', 'playwright', 'test', '--timeout=180000', '--reporter=line'], env),
  );
}

function ltsEnvironment() {
  const folder = installInto('lts', `node@${CURRENT_LTS}`);
  const env = {
    ...cleanEnvironment,
    PATH: join(folder, 'node_modules/.bin') + delimiter + cleanEnvironment.PATH,
  };
  const version = run(folder, ['node', '--version'], env);
  if (!version.startsWith(`v${CURRENT_LTS}.`))
    throw new Error(`Wanted Node ${CURRENT_LTS}, but got ${version}`);
  return env;
}

try {
  const tarball = run(checkout, ['npm', 'pack', '--silent', '--pack-destination', scratch])
    .trim()
    .split('\n')
    .at(-1);
  const fromTarball = installAsConsumer('tarball', join(scratch, tarball));
  exercise('From the tarball', fromTarball);
  exercise('From the tarball', fromTarball, ltsEnvironment());
  exercise('From a git URL', installAsConsumer('git', `git+${pathToFileURL(checkout)}`));
} catch (error) {
  console.error(error.stdout ?? '', error.message);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

// Builds dist/: the command, the package's entries and the demo dapp.
//
// The peers are bundled, because npm `overrides` do not reach an installed package: as a dependency,
// @web5/dwn-server would bring better-sqlite3 8, which needs a compiler and fails on current Node.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildServer } from './build-server.js';

const readPackage = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));

// The CommonJS packages in a bundle require Node's own modules.
const REQUIRE_BANNER = {
  js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
};

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: {
    cli: 'cli/main.ts',
    testing: 'sdk/testing/index.ts',
    playwright: 'sdk/testing/playwright.ts',
    'dwn-server-faults': 'sandbox/dwn-server-faults.ts',
    'dwn-server-process': 'sandbox/dwn-server-process.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  alias: { 'better-sqlite3': './server/better-sqlite3.ts' },
  external: ['playwright-core', '@playwright/test', 'libsql', 'classic-level', 'pg-native'],
  banner: REQUIRE_BANNER,
  logLevel: 'error',
});

await buildServer();

// The server's `/info` reads its versions from this.
const { version, dependencies } = readPackage('node_modules/@web5/dwn-server');
writeFileSync('dist/dwn-server.json', JSON.stringify({ version, dependencies }));

// `bearer-wallet/provider` holds types only, but importing it for its globals must not fail.
writeFileSync('dist/provider.js', 'export {};\n');

// The verifier is built apart, so that an app's server loads nothing of the sandbox.
await build({
  entryPoints: { verify: 'sdk/verify/index.ts' },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  banner: REQUIRE_BANNER,
  logLevel: 'error',
});

// The code for moving in is a chunk of its own, which only a user with something to move loads.
await build({
  entryPoints: ['sdk/web5/index.ts'],
  outdir: 'dist/web5',
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'error',
});

cpSync('sandbox/dapp/public', 'dist/dapp', { recursive: true });
await build({
  entryPoints: ['sandbox/dapp/list.ts', 'sandbox/dapp/notes.ts', 'sandbox/dapp/playground.ts'],
  outdir: 'dist/dapp',
  bundle: true,
  format: 'esm',
  logLevel: 'error',
});

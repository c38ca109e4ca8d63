// Gives the wallet's code the engine as it is shipped, which is also several times faster to load and to run.
// A test's own imports, and the sandbox's, stay the published engine.
import { resolve } from 'node:path';
import { build, type Plugin } from 'vite';
import { engineReplacements } from '../../lib/protocols/dwn/sdk/bundling.ts';

const ENGINE = '@tbd54566975/dwn-sdk-js';
const FOLDER = resolve('node_modules/.cache/shipped-engine');
const WALLET_CODE = resolve('lib');

async function bundleEngine() {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    plugins: [engineReplacements()],
    ssr: { noExternal: true },
    build: {
      ssr: `node_modules/${ENGINE}/dist/esm/src/index.js`,
      outDir: FOLDER,
      rolldownOptions: { output: { entryFileNames: 'engine.mjs', codeSplitting: false } },
    },
  });
  return resolve(FOLDER, 'engine.mjs');
}

export function shippedEngine(): Plugin {
  let bundled: Promise<string> | undefined;
  return {
    name: 'shipped-engine',
    enforce: 'pre',
    resolveId(source, importer) {
      if (source !== ENGINE || !importer || !resolve(importer).startsWith(WALLET_CODE)) return null;
      bundled ??= bundleEngine();
      return bundled;
    },
  };
}

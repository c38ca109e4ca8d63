// Builds dist/server.js. It is a bundle of its own because it swaps the engine's slow helpers for ours, as the
// extension does, while the published server beside it must run as it was published.
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { compiledAnew, replacementFor } from '../lib/protocols/dwn/sdk/replacements.js';

const engineReplacements = {
  name: 'engine-replacements',
  setup(bundler) {
    bundler.onResolve({ filter: /\/quick-hash\.ts$/ }, () => ({ path: resolve('server/native-hash.ts') }));
    bundler.onResolve({ filter: /./ }, ({ path, importer }) => {
      const replacement = replacementFor(path, importer);
      return replacement ? { path: replacement } : undefined;
    });
    bundler.onLoad({ filter: /dwn-sdk-js/ }, async ({ path }) => {
      const contents = await compiledAnew(path);
      return contents === null ? undefined : { contents };
    });
  },
};

export function buildServer(entry = 'server/main.ts', outfile = 'dist/server.js') {
  return build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    plugins: [engineReplacements],
    external: ['libsql', 'classic-level', 'pg-native'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    logLevel: 'error',
  });
}

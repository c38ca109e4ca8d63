// In JavaScript, because Node 20 runs it to build the server.
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const ENGINE_FILE = /\/@tbd54566975\/dwn-sdk-js\/dist\/esm\/(.+)$/;

/** The engine's helpers and dependencies that need Node or `eval`, or are slow. They give its results. */
const REPLACED_FILES = {
  'src/utils/cid.js': 'cid.ts',
  'src/utils/data-stream.js': 'data-stream.ts',
  'src/utils/encoder.js': 'encoder.ts',
  'src/utils/encryption.js': 'encryption.ts',
  'src/utils/memory-cache.js': 'memory-cache.ts',
  'src/utils/time.js': 'time.ts',
  'src/utils/url.js': 'url.ts',
};
const REPLACED_PACKAGES = {
  '@noble/ed25519': 'ed25519.ts',
  '@web5/dids': 'no-default-resolver.ts',
  'ajv/dist/2020.js': 'ajv.ts',
  'lodash/isPlainObject.js': 'is-plain-object.ts',
};

export const engineFile = (path) => ENGINE_FILE.exec(path.replaceAll('\\', '/'))?.[1] ?? '';

/** The file of ours that stands for what a file of the engine imports, if any. */
export function replacementFor(source, importer = '') {
  const from = engineFile(importer);
  if (!from) return null;
  const replacement = source.startsWith('.')
    ? REPLACED_FILES[engineFile(resolve(dirname(importer), source))]
    : from.startsWith('src/') && REPLACED_PACKAGES[source];
  return replacement ? resolve(dirname(fileURLToPath(import.meta.url)), replacement) : null;
}

/**
 * A file of the engine, compiled from the source that its package includes. The published build turns every
 * `async` function into a generator, which is slower.
 */
export async function compiledAnew(path) {
  const file = engineFile(path);
  if (!file.startsWith('src/') || file === 'src/index.js') return null;
  const source = resolve(path.slice(0, -file.length), '../..', file.replace(/\.js$/, '.ts'));
  const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
  return (await transform(await readFile(source, 'utf8'), { loader: 'ts', tsconfigRaw })).code;
}

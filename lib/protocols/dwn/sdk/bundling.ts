import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';

const ENGINE_FILE = /\/@tbd54566975\/dwn-sdk-js\/dist\/esm\/(.+)$/;

/** The engine's helpers and dependencies that need Node, `eval` or a slow polyfill. Its rules stay its own. */
const REPLACED_FILES: Record<string, string> = {
  'src/utils/cid.js': 'cid.ts',
  'src/utils/data-stream.js': 'data-stream.ts',
  'src/utils/encryption.js': 'encryption.ts',
  'src/utils/memory-cache.js': 'memory-cache.ts',
  'src/utils/time.js': 'time.ts',
};
const REPLACED_PACKAGES: Record<string, string> = {
  '@noble/ed25519': 'ed25519.ts',
  '@web5/dids': 'no-default-resolver.ts',
  'ajv/dist/2020.js': 'ajv.ts',
  'lodash/isPlainObject.js': 'is-plain-object.ts',
  'multiformats/bases/base64': 'base64.ts',
};

/** Exports of the engine's index that bring Level, Node's events or test code with them. */
const UNUSED_EXPORT = /^export .* from '(\.\/store\/|\.\/event-log\/|\.\.\/tests\/).*$/gm;

const engineFile = (path: string): string => ENGINE_FILE.exec(path.replaceAll('\\', '/'))?.[1] ?? '';

/** The file of ours that stands for what a file of the engine imports, if any. */
export function replacementFor(source: string, importer = ''): string | null {
  const from = engineFile(importer);
  if (!from) return null;
  const replacement = source.startsWith('.')
    ? REPLACED_FILES[engineFile(resolve(dirname(importer), source))]
    : from.startsWith('src/') && REPLACED_PACKAGES[source];
  return replacement ? resolve(dirname(fileURLToPath(import.meta.url)), replacement) : null;
}

/** Makes dwn-sdk-js fit a service worker. docs/replica.md lists what is replaced. */
export function engineReplacements(): Plugin {
  return {
    name: 'engine-replacements',
    enforce: 'pre',
    resolveId: (source, importer) => replacementFor(source, importer),
    transform(code, id) {
      if (engineFile(id) !== 'src/index.js') return null;
      return { code: code.replace(UNUSED_EXPORT, ''), map: null };
    },
  };
}

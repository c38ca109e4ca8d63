import type { Plugin } from 'vite';
import { compiledAnew, engineFile, replacementFor } from './replacements.js';

/** Exports of the engine's index that bring Level, Node's events or test code with them. */
const UNUSED_EXPORT = /^export .* from '(\.\/store\/|\.\/event-log\/|\.\.\/tests\/).*$/gm;

/** Makes dwn-sdk-js fit a service worker. docs/replica.md lists what is replaced. */
export function engineReplacements(): Plugin {
  return {
    name: 'engine-replacements',
    enforce: 'pre',
    resolveId: (source, importer) => replacementFor(source, importer),
    load: (id) => compiledAnew(id),
    transform(code, id) {
      if (engineFile(id) !== 'src/index.js') return null;
      return { code: code.replace(UNUSED_EXPORT, ''), map: null };
    },
  };
}

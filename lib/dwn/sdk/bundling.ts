import type { Plugin } from 'vite';

export function engineReplacements(): Plugin {
  return { name: 'engine-replacements' };
}

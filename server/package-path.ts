import { fileURLToPath } from 'node:url';

/** A path in the package. This file is one folder deep in it, as source and when bundled. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

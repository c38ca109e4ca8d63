import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, it } from 'vitest';

const folder = resolve(process.env.CONFORMANCE_VECTORS ?? '../shared/vectors');

export const readVector = (path) => JSON.parse(readFileSync(resolve(folder, path), 'utf8'));

/** A suite that reads public vectors. Without them it is skipped, except in CI, where it fails. */
export function describeVectors(name, suite) {
  if (existsSync(folder)) return describe(name, suite);
  const reason = `no vectors in ${folder}: set CONFORMANCE_VECTORS`;
  if (process.env.REQUIRE_EVERYTHING) throw new Error(reason);
  return it.skip(`${name} (${reason})`);
}

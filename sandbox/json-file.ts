import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

export function readJsonFile<Value>(path: string, fallback: Value): Value {
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Value) : fallback;
}

/** Replaces the file whole, so that Ctrl-C never leaves half of one. */
export function writeJsonFile(path: string, value: unknown): void {
  writeFileSync(`${path}.new`, JSON.stringify(value, null, 2));
  renameSync(`${path}.new`, path);
}

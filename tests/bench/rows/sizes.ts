import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { atMost, figure, printRow } from '../report.ts';

const KILOBYTE = 1000;

function printSize(work, bytes, limit) {
  const [size, most] = [bytes, limit].map((count) => `${figure(count / KILOBYTE)} KB`);
  printRow(work, size, `limit: ${most}`, bytes / limit, atMost(1));
}

export function sizeRows({ extensionDir }) {
  const read = (name) => readFileSync(join(extensionDir, name));
  const scripts = JSON.parse(read('manifest.json')).content_scripts.flatMap(({ js }) => js);
  printSize('What every page loads', Buffer.concat(scripts.map(read)).length, 32 * KILOBYTE);
  const files = readdirSync(extensionDir, { recursive: true })
    .filter((name) => statSync(join(extensionDir, name)).isFile())
    .map((name) => [name, read(name)]);
  printSize('The build, zipped', zipSync(Object.fromEntries(files), { level: 9 }).length, 1000 * KILOBYTE);
}

// Plain JavaScript without dependencies: it runs before anything is installed or built.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';

const ADVICE = `No Chromium was found. Do one of these, then run the command again:
  sudo apt-get install chromium            (Debian)
  npx playwright-core install chromium     (any system)
  set BEARER_CHROMIUM to the path of a Chromium or Chrome for Testing
Branded Chrome will not do: it ignores the flag that loads an unpacked extension.`;

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Installs Debian packages if this user can, and tells whether it did. */
export function installDebianPackages(...names) {
  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) return false;
  console.log(`Installing ${names.join(', ')}…`);
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  spawnSync('apt-get', ['update', '-qq'], options);
  return spawnSync('apt-get', ['install', '-y', '-qq', ...names], options).status === 0;
}

const require = createRequire(import.meta.url);

function locate() {
  const setting = process.env.BEARER_CHROMIUM;
  if (setting && !existsSync(setting))
    throw new Error(`BEARER_CHROMIUM names ${setting}, which does not exist.`);
  if (setting) return setting;
  const found =
    findOnPath('chromium', 'chromium-browser') ?? require('playwright-core').chromium.executablePath();
  return existsSync(found) ? found : undefined;
}

/** The setting, then PATH, then Playwright's. */
export function findChromium() {
  const found = locate();
  if (!found) throw new Error(ADVICE);
  return found;
}

export function ensureChromium() {
  if (!locate() && !installDebianPackages('chromium')) {
    const playwright = join(require.resolve('playwright-core/package.json'), '../cli.js');
    spawnSync(process.execPath, [playwright, 'install', '--no-shell', 'chromium'], { stdio: 'inherit' });
  }
  return findChromium();
}

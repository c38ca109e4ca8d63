// Installs what is missing, and builds. It runs on a fresh clone, so it imports no package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { ensureChromium, findOnPath, installDebianPackages } from './find-chromium.js';
import { packagesAreInstalled } from './installed.js';

async function npm(...args) {
  const [status] = await once(
    spawn('npm', args, { stdio: 'inherit', shell: process.platform === 'win32' }),
    'close',
  );
  if (status !== 0) throw new Error(`"npm ${args.join(' ')}" failed.`);
}

function requireNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  throw new Error(`This is Node ${process.versions.node}. Install Node 20.19 or later.`);
}

/** The tests that need these skip without them, except in CI. */
function installTestPeers() {
  const missing = [
    !process.env.BEARER_FIREFOX && !findOnPath('firefox-esr', 'firefox') && 'firefox-esr',
    !findOnPath('initdb') && !existsSync('/usr/lib/postgresql') && 'postgresql',
  ].filter(Boolean);
  if (missing.length > 0 && !installDebianPackages(...missing)) {
    throw new Error(`Could not install ${missing.join(' and ')}. Install them, or run as root on Debian.`);
  }
}

try {
  requireNode();
  // Both mostly wait for downloads, so they run side by side.
  const installing =
    packagesAreInstalled() || npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
  try {
    if (process.env.REQUIRE_EVERYTHING) installTestPeers();
  } finally {
    await installing;
  }
  ensureChromium();
  await npm('run', '--silent', 'build');
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

// Installs the OpenID4VC issuers and verifiers that the tests run. They are large, and need overrides of
// their own, so they are a package apart.
import { execFileSync } from 'node:child_process';
import { packagesAreInstalled } from './installed.js';

const FOLDER = 'tests/peers';

if (!packagesAreInstalled(FOLDER)) {
  execFileSync('npm', ['ci', '--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--no-fund'], {
    cwd: FOLDER,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
}

// Unpacks the older @web5/api versions that the browser tests run. Those tests load only each one's browser
// bundle, which is complete. As dependencies, the four would each bring an agent and an engine of their own.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';

const FOLDER = 'node_modules/.cache/web5-api';
const INTEGRITY = {
  '0.8.4': 'sha512-3kqh7KQeeffsOBi+K5Vhpa59+ZgdI1em16drrRd7h59Jj4m8a09Enhw7WjWNLre7rTG84hQqB9+rpS1VHnOaKQ==',
  '0.9.4': 'sha512-ubAvlEkiXMgpkagSmh4RAch5RqdH587Sd9By3eLHpbI7pqJVCTi3rrSIhCJ3I3PLswRlXx78Llb+7nRHB2rvpQ==',
  '0.10.0': 'sha512-63CA6BEz2xiaDscPq4sDTjL1Fa3bDkHL1ymDAih9hriV+rZ1xYI52/Un4I5eLy+4Lf+xh7BJD4ZKV87xh4FO4A==',
  '0.11.0': 'sha512-3cnNL4GqEisAnLoQlT/u5N4HF/Kx4v9q4+laCYCt7ZfATjW7mAu6Yu5u7MbMSQQObZe6AsZJTLZBl/4zh3UKJw==',
};

const run = (command, ...args) =>
  execFileSync(command, args, {
    cwd: FOLDER,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    shell: process.platform === 'win32',
  });

mkdirSync(FOLDER, { recursive: true });
for (const [version, expected] of Object.entries(INTEGRITY)) {
  const target = `${FOLDER}/${version.replace(/\.\d+$/, '')}`;
  if (existsSync(target)) continue;
  const [{ filename, integrity }] = JSON.parse(run('npm', 'pack', '--json', `@web5/api@${version}`));
  if (integrity !== expected) throw new Error(`@web5/api ${version} is not the package that was published.`);
  run('tar', '-xzf', filename, 'package/dist/browser.mjs');
  renameSync(`${FOLDER}/package`, target);
  rmSync(`${FOLDER}/${filename}`);
}

// A short run of the simulation in tests/soak. It replaces the clock and `fetch`, so it gets a process of its own.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it('tells no untruth in five lives, one of each focus', async () => {
  const flags = ['--to', '5', '--steps', '8', '--processes', '1'];
  const { stdout } = await promisify(execFile)(process.execPath, ['tests/soak/run.js', ...flags]);
  expect(stdout).toContain('seeds: 5,');
  // A run in which nothing is claimed would pass as well.
  for (const figure of ['backupClaims', 'paymentClaims', 'writes', 'letters\\w+', 'faults'])
    expect(stdout).toMatch(new RegExp(`${figure}: [1-9]`));
}, 300_000);

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DidDht } from '@web5/dids';
import { afterAll, expect, it } from 'vitest';
import { packagePath } from '../../../server/package-path.ts';
import { startCommand } from '../../support/serve.ts';

const folder = mkdtempSync(join(tmpdir(), 'bearer-command-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const run = (args, env) =>
  spawnSync(process.execPath, [packagePath('dist/cli.js'), ...args], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });

const startSandboxCommand = () => startCommand(['sandbox', '--data', folder], /play money/);

it('gives its usage on request, and for a command that it lacks', () => {
  expect(run(['serve', '--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage:') });
  expect(run(['constructor'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no command "constructor".*Usage:/s),
  });
});

it('runs the demo where there is no display, and fails with the cause where it has no browser', () => {
  const env = { DISPLAY: '', WAYLAND_DISPLAY: '', BEARER_CHROMIUM: join(folder, 'chromium') };
  expect(run(process.platform === 'linux' ? [] : ['demo'], env)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(process.platform === 'linux' ? 'There is no display' : ''),
    stderr: expect.stringContaining('BEARER_CHROMIUM names'),
  });
});

it("keeps the sandbox's addresses and data between runs, and stops every server", async () => {
  const first = await startSandboxCommand();
  const urls = first.output().match(/http:\/\/\S+/g);
  const gatewayUri = /relay +(\S+)/.exec(first.output())[1];
  const { uri } = await DidDht.create({ options: { gatewayUri } });
  await expect(startSandboxCommand()).rejects.toThrow(/Port \d+, where .* is taken/);

  expect(await first.stop('SIGINT')).toBe(0);
  expect(urls.length).toBeGreaterThanOrEqual(3);
  for (const url of urls) {
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    await expect(fetch(url)).rejects.toThrow('fetch failed');
  }

  const second = await startSandboxCommand();
  try {
    expect(second.output()).toBe(first.output());
    expect((await DidDht.resolve(uri, { gatewayUri })).didDocument.id).toBe(uri);
  } finally {
    await second.stop('SIGINT');
  }
});

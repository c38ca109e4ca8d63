import { once } from 'node:events';
import { startSandbox } from 'bearer-wallet/testing';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';

test.for(['stock', 'bearer'])('the %s server goes down, comes back and dawdles as told', async (server) => {
  const sandbox = await startSandbox({ server });
  onTestFinished(sandbox.stop);
  const info = () => fetch(`${sandbox.dwnUrl}/info`);
  const socket = new WebSocket(sandbox.dwnUrl.replace('http', 'ws'));
  await once(socket, 'open');

  await Promise.all([once(socket, 'close'), sandbox.dwn.act({ down: true })]);
  await expect(info()).rejects.toThrow('fetch failed');

  await sandbox.dwn.act({ delay: 300 });
  const start = performance.now();
  expect((await info()).status).toBe(200);
  expect(performance.now() - start).toBeGreaterThan(290);
  await expect(sandbox.dwn.act({ delay: '1s' })).rejects.toThrow('milliseconds');
});

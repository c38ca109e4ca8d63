import { afterAll, beforeAll, expect, it } from 'vitest';
import { readBytes, readJson, request } from '../../../lib/base/http.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';

let site;
const asked = [];

beforeAll(async () => {
  site = await listenOnLoopback(({ url }, response) => {
    asked.push(url);
    if (url === '/redirect') response.writeHead(302, { location: '/elsewhere' }).end();
    else if (url === '/endless') response.write(Buffer.alloc(5000));
    else if (url !== '/silent') response.end('plain text');
  });
});
afterAll(() => site.stop());

it('gives up on a silent server', async () => {
  await expect(request(`${site.url}/silent`, { timeout: 50 })).rejects.toThrow('did not answer in time');
});

it('follows no redirect', async () => {
  await expect(request(`${site.url}/redirect`)).rejects.toMatchObject({ code: 'unavailable' });
  expect(asked).not.toContain('/elsewhere');
});

it('asks the guard before the server', async () => {
  const guard = () => {
    throw new Error('refused');
  };
  await expect(request(`${site.url}/guarded`, { guard })).rejects.toThrow('refused');
  expect(asked).not.toContain('/guarded');
});

it('stops reading at the limit, without waiting for the end', async () => {
  await expect(readBytes(await request(`${site.url}/endless`), 1000)).rejects.toMatchObject({
    code: 'tooLarge',
  });
});

it('names the server whose reply is not JSON', async () => {
  await expect(readJson(await request(site.url))).rejects.toThrow(
    `127.0.0.1:${site.port} sent a reply that is not JSON`,
  );
});

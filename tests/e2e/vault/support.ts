import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '../../support/e2e.ts';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const heading = (page, name) => page.getByRole('heading', { name, exact: true });
export const unlocked = (page) => button(page, 'Lock the wallet');

/** A folder that lasts for the tests of the file. */
export function temporaryFolder() {
  const folder = {};
  test.beforeAll(async () => {
    folder.path = await mkdtemp(join(tmpdir(), 'bearer-test-'));
  });
  test.afterAll(() => rm(folder.path, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A site that needs no server, so that it has the same origin in every run. */
export async function openSite(context, origin = 'https://notes.test') {
  const page = await context.newPage();
  await page.route(`${origin}/**`, (route) =>
    route.fulfill({ contentType: 'text/html', body: '<title>Notes</title>' }),
  );
  await page.goto(origin);
  return page;
}

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';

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

const SITE = 'https://notes.test';

/** A site that needs no server, so that it has the same origin in every run. */
export async function openSite(context) {
  const page = await context.newPage();
  await page.route(`${SITE}/**`, (route) =>
    route.fulfill({ contentType: 'text/html', body: '<title>Notes</title>' }),
  );
  await page.goto(SITE);
  return page;
}

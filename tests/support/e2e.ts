import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { contentTypeOf } from '../../sandbox/static-site.ts';

export { expectProblem, test } from './problem-guard.ts';

/** axe finds no serious or critical violation, in either theme. */
export async function expectAccessible(page) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    // Legacy mode runs in the page itself; the other opens a tab, which takes focus from prompts.
    const axe = new AxeBuilder({ page }).setLegacyMode();
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' | ')}`);
    expect(serious, `${page.url()} in ${colorScheme}`).toEqual([]);
  }
}

const BLANK_PAGE = '<!doctype html><html lang="en"><title>Test site</title><button>Go</button></html>';

/** A site with an origin of its own. `files` maps a path to its content, or to `{ body, headers }`. */
export function serveSite(files = {}) {
  return listenOnLoopback((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const file = { '/': BLANK_PAGE, ...files }[pathname];
    if (file === undefined) return response.writeHead(404).end();
    const type = contentTypeOf(/\.\w+$/.test(pathname) ? pathname : 'index.html');
    response.writeHead(200, { 'content-type': type, ...file.headers }).end(file.body ?? file);
  });
}

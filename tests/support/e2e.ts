import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { contentTypeOf } from '../../sandbox/static-site.ts';
import { packagePath } from '../../server/package-path.ts';

export { expectProblem, test } from './problem-guard.ts';

const AXE = readFileSync(packagePath('node_modules/axe-core/axe.min.js'), 'utf8');

/** Runs in the page. Describing the elements that pass would take most of the time. */
async function seriousViolations(options) {
  const { violations } = await window.axe.run({ ...options, resultTypes: ['violations'] });
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' | ')}`);
}

/** axe finds no serious or critical violation, in either theme. */
export async function expectAccessible(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(`${AXE};undefined`);
  for (const [colorScheme, options] of Object.entries({ dark: { runOnly: ['color-contrast'] }, light: {} })) {
    await page.emulateMedia({ colorScheme });
    expect(await page.evaluate(seriousViolations, options), `${page.url()} in ${colorScheme}`).toEqual([]);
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

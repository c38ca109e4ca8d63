import type { Page } from 'playwright-core';

/** Takes an open dashboard to a route such as `/servers`. */
export async function goTo(dashboard: Page, route: string): Promise<void> {
  await dashboard.goto(`${dashboard.url().replace(/#.*/s, '')}#${route}`);
}

export async function readActiveDid(dashboard: Page): Promise<string> {
  await goTo(dashboard, '/');
  return (await dashboard.getByTitle('your DID', { exact: true }).textContent()) ?? '';
}

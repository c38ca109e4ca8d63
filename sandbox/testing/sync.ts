import type { Page } from 'playwright-core';

export async function waitUntilSynced(_dashboard: Page): Promise<void> {
  throw new Error('Not built yet.');
}

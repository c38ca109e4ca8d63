import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'tests/e2e',
  workers: 2,
  retries: 0,
  forbidOnly: true,
  // Tests wait for events, so the limits only bound a failure. They leave room for two slow cores.
  timeout: 240_000,
  expect: { timeout: 45_000 },
  reporter: 'list',
});

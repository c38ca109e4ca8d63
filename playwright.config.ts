import { defineConfig } from '@playwright/test';
// Loaded here, it also sees the browsers of a test file that does not import it.
import './tests/support/problem-guard.ts';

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

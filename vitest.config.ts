import { defineConfig } from 'vitest/config';
import { shippedEngine } from './tests/support/shipped-engine.ts';

export default defineConfig({
  plugins: [shippedEngine()],
  test: {
    include: ['tests/{unit,conformance}/**/*.test.{ts,tsx}'],
    // Dexie looks for IndexedDB once, when it is first imported.
    setupFiles: ['tests/support/loopback-only.ts', 'fake-indexeddb/auto'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
});

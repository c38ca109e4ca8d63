import { describe } from 'vitest';
import { conflictScenarios } from './conflict-scenarios.ts';
import { contentScenarios } from './content-scenarios.ts';
import { exchangeScenarios } from './exchange-scenarios.ts';
import { faultScenarios } from './fault-scenarios.ts';
import { useWorld } from './world.ts';

/** What sync must do with any server. `startServer({ relayUrls })` resolves `{ url, stop }`. */
export function describeSyncScenarios(name, startServer, moreScenarios) {
  describe(name, () => {
    const world = useWorld(startServer);
    describe('exchanging messages', () => exchangeScenarios(world));
    describe('conflicts', () => conflictScenarios(world));
    describe('faults', () => faultScenarios(world));
    describe('awkward content', () => contentScenarios(world));
    moreScenarios?.(world);
  });
}

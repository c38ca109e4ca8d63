import { type Browser, browser } from 'wxt/browser';
import type { Subscribe } from '../../../base/emitter.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { Changes } from '../../../runtime/changes.ts';
import { createSetting, type Setting, type SettingsTables } from '../../../runtime/database/settings.ts';

export interface GatewayDependencies {
  db: SettingsTables;
  changes: Changes;
  resolver: { relays: Pick<Setting<string[]>, 'get'>; onRelaysChange: Subscribe };
}

const RULE_ID = 1;

/** Only what looks like a key is passed on: the relay may be on the user's own network. */
function ruleFor(relay: string): Browser.declarativeNetRequest.Rule {
  return {
    id: RULE_ID,
    condition: {
      // A key has 52 characters, but Chrome has no room for a pattern that counts them.
      regexFilter: '^https://diddht\\.tbddev\\.org/([a-z0-9]+)$',
      isUrlFilterCaseSensitive: true,
      resourceTypes: ['xmlhttprequest'],
    },
    action: { type: 'redirect', redirect: { regexSubstitution: `${relay}/\\1` } },
  };
}

/** Stock apps have TBD's closed did:dht gateway built in. This setting sends them to the user's relay. */
export function createGatewayRedirect({ db, changes, resolver }: GatewayDependencies): Setting<boolean> {
  const setting = createSetting(db, 'apps.redirectGateway', false);
  const lock = createKeyedLock();

  // The browser keeps the rule between runs.
  const apply = (enabled: boolean): Promise<void> =>
    lock('rule', async () => {
      if (!browser?.runtime?.id) return;
      const addRules = enabled ? (await resolver.relays.get()).slice(0, 1).map(ruleFor) : [];
      await browser.declarativeNetRequest.updateDynamicRules({ removeRuleIds: [RULE_ID], addRules });
    });

  resolver.onRelaysChange(async () => apply(await setting.get()));

  return {
    get: setting.get,
    async set(enabled) {
      await apply(enabled);
      await setting.set(enabled);
      changes.emit('connect');
    },
  };
}

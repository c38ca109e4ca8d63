import { type Browser, browser } from 'wxt/browser';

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

export function redirectGateway(relay: string | undefined): Promise<void> {
  const addRules = relay ? [ruleFor(relay)] : [];
  return browser.declarativeNetRequest.updateDynamicRules({ removeRuleIds: [RULE_ID], addRules });
}

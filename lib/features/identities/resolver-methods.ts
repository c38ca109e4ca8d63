import * as v from 'valibot';
import { CHECK_CODES, type CheckSettings, DEFAULT_CHECKS, levelOf } from '../../protocols/did/checks.ts';
import { DEFAULT_RELAYS } from '../../protocols/did/dht/relays.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { WalletResolver } from './wallet-resolver.ts';

const names = v.pipe(v.array(v.pipe(v.string(), v.maxLength(100))), v.maxLength(100));

const withEveryLevel = (settings: CheckSettings): CheckSettings => ({
  ...settings,
  levels: Object.fromEntries(CHECK_CODES.map((code) => [code, levelOf(settings, code)])),
});

export const resolverMethods = ({ resolver }: { resolver: WalletResolver }) => ({
  'resolver.settings': walletMethod(v.void(), async () => ({
    relays: await resolver.relays.chosen(),
    universalResolver: await resolver.universalResolver.get(),
    checks: withEveryLevel(await resolver.checks.get()),
    defaults: { relays: DEFAULT_RELAYS, checks: withEveryLevel(DEFAULT_CHECKS) },
  })),
  'resolver.setRelays': walletMethod(v.object({ relays: v.array(v.string()) }), ({ relays }) =>
    resolver.relays.set(relays),
  ),
  'resolver.setUniversalResolver': walletMethod(v.object({ address: v.string() }), ({ address }) =>
    resolver.universalResolver.set(address),
  ),
  'resolver.setChecks': walletMethod(
    v.object({
      levels: v.record(v.picklist(CHECK_CODES), v.picklist(['ignore', 'warn', 'error'])),
      methods: names,
      keyTypes: names,
      verificationMethodTypes: names,
      authorities: v.optional(v.pipe(v.string(), v.maxLength(100_000))),
      dnsServer: v.optional(v.string()),
    }),
    (checks) => resolver.checks.set(checks),
  ),
  'resolver.inspect': walletMethod(
    v.object({ text: v.string(), base: v.optional(v.string()), fresh: v.optional(v.boolean()) }),
    ({ text, ...options }) => resolver.inspect(text, options),
  ),
  'resolver.forget': walletMethod(v.void(), () => resolver.forget()),
});

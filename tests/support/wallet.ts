import './base-services.ts';
import { validate } from '../../lib/base/validate.ts';
import { runFeatures } from '../../lib/runtime/lifecycle.ts';
import { runSiteMethod } from '../../lib/runtime/transports/sites/admission.ts';
import { features } from '../../lib/wallet/features.ts';
import { memoryPlatform } from './platform.ts';

/**
 * A whole wallet's background. Its services follow a restart of the features, unless they were copied off it
 * before. Pass `{ name, platform }` of an earlier one to act as the next worker.
 */
export function startWallet({
  name = crypto.randomUUID(),
  platform = memoryPlatform(),
  list = features,
} = {}) {
  const running = runFeatures(list, { platform, databaseName: name });
  async function page(method, input) {
    const { input: schema, handle } = running.latest().methods[method];
    return handle(validate(schema, input, 'The request'));
  }
  function site(method, input, call) {
    const { services, siteMethods } = running.latest();
    return runSiteMethod(services, siteMethods[method], input, call);
  }
  const wallet = { running, stop: running.stop, page, site };
  const follow = () => Object.assign(wallet, running.latest().services, { platform });
  running.onRestart(follow);
  return follow();
}

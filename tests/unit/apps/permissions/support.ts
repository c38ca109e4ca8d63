import { validate } from '../../../../lib/base/validate.ts';
import { createServices } from '../../../../lib/wallet/services.ts';
import { createSiteMethods } from '../../../../lib/wallet/site-methods.ts';
import { createWalletMethods } from '../../../../lib/wallet/wallet-methods.ts';
import { baseServices } from '../../../support/base-services.ts';
import { nextPrompt, siteCall } from '../../prompts/support.ts';
import { setUpVault } from '../../vault/support.ts';

export const ALL = ['read', 'write', 'delete', 'query', 'subscribe'];

export const notesProtocol = (overrides = {}) => ({
  protocol: 'https://notes.test/protocols/notes',
  published: true,
  types: { note: { dataFormats: ['application/json'] } },
  structure: { note: {} },
  ...overrides,
});

/** A whole wallet with one identity. `site` and `page` call it as a site and as a wallet page do. */
export async function testWallet({ relayUrl, identity = { method: 'jwk' } }) {
  const { db, platform } = baseServices();
  const services = createServices(db, platform);
  await services.resolver.relays.set([relayUrl]);
  await setUpVault(services);
  const { did } = await services.identities.create({ name: 'Ada', ...identity });
  const caller = (methods) => async (name, input, call) =>
    methods[name].handle(validate(methods[name].input, input, 'The request'), call ?? siteCall());
  const site = caller(createSiteMethods(services));

  /** Makes a call and approves its prompt with `answerTo(details)`. */
  async function approved(name, input, answerTo, call = siteCall()) {
    const result = site(name, input, call);
    const { id, details } = await Promise.race([
      nextPrompt(services.prompts),
      result.then(() => Promise.reject(new Error('There was no prompt.'))),
    ]);
    await services.prompts.approve(id, answerTo(details));
    return { result: await result, details };
  }

  const connect = (options = {}, answer = {}, call = undefined) =>
    approved(
      'connect',
      options,
      ({ grants }) => ({ identity: { did }, grants, mayPublish: true, duration: 'forever', ...answer }),
      call,
    );

  return { ...services, did, site, approved, connect, page: caller(createWalletMethods(services)) };
}

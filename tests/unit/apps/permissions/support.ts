import { startWallet } from '../../../support/wallet.ts';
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
  const services = startWallet();
  await services.resolver.relays.set([relayUrl]);
  await setUpVault(services);
  const { did } = await services.identities.create({ name: 'Ada', ...identity });
  const { site: callAsSite } = services;
  const site = (name, input, call = siteCall()) => callAsSite(name, input, call);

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

  return Object.assign(services, { did, site, approved, connect });
}

import { signJwt } from '../../../base/crypto/jws.ts';
import { SECOND } from '../../../base/time.ts';
import type { SiteCall } from '../../../runtime/transports/sites/call.ts';
import { type NewIdentityDetails, newIdentityPrompt, signInPrompt } from './prompts.ts';
import { installedProtocol, installProtocols } from './protocols.ts';
import type { SiteDependencies } from './site-connect.ts';

/** Its own type, so that a verifier can tell a sign-in from a credential or a payment provider's token. */
const SIGN_IN_TYPE = 'web5-signin+jwt';
const SIGN_IN_SECONDS = 300;

/** Makes an identity for a connected site, which holds for it what it holds for the one it has. */
export async function createSiteIdentity(
  dependencies: SiteDependencies,
  method: NewIdentityDetails['method'],
  call: SiteCall,
): Promise<{ did: string }> {
  const { prompts, connections, identities } = dependencies;
  const { origin, requestId } = call;
  return prompts.inTurn(call, async (ask) => {
    const held = await connections.require(origin);
    const { answer, details } = await ask(newIdentityPrompt, {
      method,
      displayName: held.displayName,
      grants: held.grants,
    });
    const { did } = await identities.create({
      name: answer.name,
      method: details.method,
      requestId: `${origin} ${requestId}`,
    });
    for (const grant of details.grants) {
      const installed =
        'protocol' in grant && (await installedProtocol(dependencies, held.did, grant.protocol));
      if (installed) await installProtocols(dependencies, did, [installed.descriptor.definition]);
    }
    await connections.require(origin, held.did);
    await connections.put({
      ...held,
      did,
      grants: details.grants,
      connectedAt: Date.now(),
      additional: true,
    });
    return { did };
  });
}

export async function signIn(
  { prompts, connections, identities }: SiteDependencies,
  { challenge, did }: { challenge: string; did?: string },
  call: SiteCall,
): Promise<string> {
  // A call for another identity is refused at once, and does not wait behind an open prompt.
  if (did !== undefined) await connections.require(call.origin, did);
  const { details, answeredAt } = await prompts.inTurn(call, async (ask) => {
    const held = await connections.require(call.origin, did);
    return ask(signInPrompt, { displayName: held.displayName, did: held.did, challenge });
  });
  // Dated from the approval, so that sending the call again yields no fresher token.
  const iat = Math.floor(answeredAt / SECOND);
  const claims = {
    iss: details.did,
    aud: call.origin,
    nonce: details.challenge,
    iat,
    exp: iat + SIGN_IN_SECONDS,
  };
  return signJwt(await identities.signer(details.did, 'authentication'), claims, { typ: SIGN_IN_TYPE });
}

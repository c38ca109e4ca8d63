import { readFileSync } from 'node:fs';
import { VerifiableCredential } from '@web5/credentials';
import { DidJwk } from '@web5/dids';
import { expect } from 'bearer-wallet/testing/playwright';
import { test } from './support.ts';

function importExample() {
  const [, code] = /```js\n(.*?)```/s.exec(readFileSync('docs/verify.md', 'utf8'));
  const resolved = code.replace('bearer-wallet/verify', import.meta.resolve('bearer-wallet/verify'));
  return import(`data:text/javascript,${encodeURIComponent(resolved)}`);
}

test('the example in the docs verifies what the wallet signs and presents', async ({
  wallet,
  sandbox,
  page,
}) => {
  const issuer = await DidJwk.create();
  const fields = [{ path: ['$.iss'], filter: { type: 'string', const: issuer.uri } }];
  const presentationDefinition = { id: 'club', input_descriptors: [{ id: 'card', constraints: { fields } }] };
  const { createGate } = await importExample();
  const gate = createGate({ origin: sandbox.dappUrl, presentationDefinition, relays: [sandbox.didRelayUrl] });
  const approved = async (call, input) =>
    (await Promise.all([page.evaluate(call, input), wallet.approve()]))[0];
  await page.goto(sandbox.dappUrl);
  await approved(() => web5.connect());

  const first = gate.newChallenge();
  const token = await approved((challenge) => web5.did.sign({ challenge }), first);
  expect(await gate.signIn(token, first)).toEqual({ did: wallet.did });
  await expect(gate.signIn(token, first)).rejects.toThrow('used before');
  await expect(gate.signIn(token, gate.newChallenge())).rejects.toThrow('another challenge');

  const card = await VerifiableCredential.create({
    issuer: issuer.uri,
    subject: wallet.did,
    data: { level: 3 },
  });
  await approved((jwt) => web5.vc.store(jwt), await card.sign({ did: issuer }));
  const challenge = gate.newChallenge();
  const presentation = await approved((request) => web5.vc.present(request), {
    challenge,
    presentationDefinition,
  });
  expect(await gate.admit(presentation, challenge)).toMatchObject({
    did: wallet.did,
    credentials: [{ issuer: issuer.uri, claims: { level: 3 } }],
  });
});

// The fixtures, the stand-in and the verifier, as installed.
import { expect, test } from 'bearer-wallet/testing/playwright';
import { verifyPresentation, verifySignIn } from 'bearer-wallet/verify';
import { type Record, Web5 } from 'bearer-wallet/web5';

test('a server verifies the sign-in of a chosen identity', async ({ wallet, sandbox, page }) => {
  const { did } = await wallet.addIdentity({ name: 'Work', method: 'jwk' });
  await page.goto(sandbox.dappUrl);
  await page.getByRole('button', { name: 'Connect wallet' }).click();
  await wallet.approve({ identity: did, without: ['delete'], duration: 'day' });
  await page.getByLabel('New note').waitFor();

  await sandbox.dwn.act({ down: true });
  sandbox.pfis[0]?.act({ down: true });
  const [jwt] = await Promise.all([
    page.evaluate(() => window.web5.did.sign({ challenge: 'once' })),
    wallet.approve(),
  ]);
  const expected = { origin: sandbox.dappUrl, challenge: 'once', relays: [sandbox.didRelayUrl] };
  expect(await verifySignIn(jwt, expected)).toEqual({ did });
});

test('the stand-in can be imported on a server, and says where it runs', async () => {
  await expect(Web5.connect()).rejects.toThrow('only in a page');
});

// Were the types missing, these would be `any`, and the checker would report the unused directives.
export async function wrongCalls(record: Record): Promise<void> {
  const { web5 } = await Web5.connect();
  // @ts-expect-error: a query needs a message
  web5.dwn.records.query({});
  // @ts-expect-error: a DID is a string
  record.send(1);
  // @ts-expect-error: the definition is missing
  verifyPresentation('', { origin: '', challenge: '' });
  // @ts-expect-error: there is no such server
  test.use({ sandboxOptions: { server: 'other' } });
}

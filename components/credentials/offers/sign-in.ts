import { browser } from 'wxt/browser';
import { WalletError } from '../../../lib/base/errors.ts';
import type { Result, WalletClient } from '../../../lib/wallet/client.ts';

/** It runs in the page, since the browser may stop the worker while the user types. */
export async function acceptBySigningIn(
  wallet: WalletClient,
  id: string,
  did: string,
): Promise<Result<'credential.finishSignIn'>> {
  const url = await wallet.call('credential.startSignIn', {
    id,
    redirectUri: browser.identity.getRedirectURL(),
  });
  const redirect = await browser.identity
    .launchWebAuthFlow({ url, interactive: true })
    .catch((cause: unknown) => {
      throw new WalletError('rejected', 'The sign-in window was closed, or its page could not be loaded.', {
        cause,
      });
    });
  return wallet.call('credential.finishSignIn', { id, did, redirect: redirect ?? '' });
}

// WebAuthn exists only in pages. The secret goes to the background, which wraps the data key with it.

import { fromBase64Url, randomBytes, toBase64Url } from '../../lib/base/bytes.ts';
import { WalletError } from '../../lib/base/errors.ts';
import type { PasskeyRequest } from '../../lib/features/vault/passkey.ts';

const NO_PRF =
  'This passkey cannot protect a secret (it lacks the PRF extension), so it cannot unlock the wallet.';

async function ask(request: Promise<Credential | null>): Promise<PublicKeyCredential> {
  try {
    return (await request) as PublicKeyCredential;
  } catch (cause) {
    const wasRefused = cause instanceof Error && cause.name === 'NotAllowedError';
    const problem = wasRefused
      ? 'The passkey was not used: the request was cancelled, or it could not verify you.'
      : 'This browser does not let extensions use passkeys.';
    throw new WalletError('unavailable', problem, { cause });
  }
}

function prfOutputOf(credential: PublicKeyCredential): string | undefined {
  const output = credential.getClientExtensionResults().prf?.results?.first;
  return output && toBase64Url(new Uint8Array(output as ArrayBuffer));
}

export async function readPasskeySecret({ credentialId, prfInput }: PasskeyRequest): Promise<string> {
  const publicKey: PublicKeyCredentialRequestOptions = {
    challenge: randomBytes(32),
    allowCredentials: [{ type: 'public-key', id: fromBase64Url(credentialId) }],
    userVerification: 'required',
    extensions: { prf: { eval: { first: fromBase64Url(prfInput) } } },
  };
  const output = prfOutputOf(await ask(navigator.credentials.get({ publicKey })));
  if (!output) throw new WalletError('unavailable', NO_PRF);
  return output;
}

export async function createPasskey(): Promise<PasskeyRequest & { prfOutput: string }> {
  const prfInput = randomBytes(32);
  const publicKey: PublicKeyCredentialCreationOptions = {
    rp: { name: 'Bearer Wallet' },
    user: { id: randomBytes(16), name: 'Bearer Wallet', displayName: 'Bearer Wallet' },
    challenge: randomBytes(32),
    pubKeyCredParams: [-8, -7, -257].map((alg) => ({ type: 'public-key', alg })),
    authenticatorSelection: { residentKey: 'preferred', userVerification: 'required' },
    extensions: { prf: { eval: { first: prfInput } } },
  };
  const credential = await ask(navigator.credentials.create({ publicKey }));
  if (!credential.getClientExtensionResults().prf?.enabled) throw new WalletError('unavailable', NO_PRF);
  const request = { credentialId: credential.id, prfInput: toBase64Url(prfInput) };
  // Security keys give the output only at a sign-in.
  return { ...request, prfOutput: prfOutputOf(credential) ?? (await readPasskeySecret(request)) };
}

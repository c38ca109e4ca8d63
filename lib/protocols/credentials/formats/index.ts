import { signJwt } from '../../../base/crypto/jws.ts';
import type { Signer } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { proofClaims } from '../exchange/presentation.ts';
import { verifyDatesAndSignature as verify } from '../verify.ts';
import { matchesQuery as match } from './claim-paths.ts';
import { decodeSdJwt, discloseSdJwt, presentSdJwt } from './sd-jwt.ts';
import type { Credential, CredentialFormat, FormatName, PresentationRequest } from './types.ts';
import { BASE_CONTEXT, BASE_CONTEXT_2, decodeJoseVc, decodeJwtVc } from './w3c.ts';

/** A W3C credential is shown whole, inside a presentation that its subject signs. */
function presentWhole(
  { format, jwt, subject }: Credential,
  { audience, nonce }: PresentationRequest,
  signer?: Signer,
): Promise<string> {
  if (!signer || !subject)
    throw new WalletError('invalidRequest', 'Only its subject can show this credential.');
  const proof = proofClaims(subject, audience, nonce);
  const vp = { type: ['VerifiablePresentation'], holder: subject };
  if (format === 'jwt_vc_json') {
    return signJwt(signer, {
      ...proof,
      vp: { '@context': [BASE_CONTEXT], ...vp, verifiableCredential: [jwt] },
    });
  }
  const context = { '@context': [BASE_CONTEXT_2] };
  const enveloped = {
    ...context,
    type: 'EnvelopedVerifiableCredential',
    id: `data:application/vc+jwt,${jwt}`,
  };
  return signJwt(
    signer,
    { ...proof, ...context, ...vp, verifiableCredential: [enveloped] },
    { typ: 'vp+jwt' },
  );
}

const w3c = { verify, match, disclose: (credential: Credential) => credential, present: presentWhole };

export const FORMATS: Readonly<Record<FormatName, CredentialFormat>> = {
  jwt_vc_json: { ...w3c, decode: decodeJwtVc },
  'vc+jwt': { ...w3c, decode: decodeJoseVc },
  'dc+sd-jwt': { decode: decodeSdJwt, verify, match, disclose: discloseSdJwt, present: presentSdJwt },
};

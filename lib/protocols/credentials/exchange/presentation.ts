import { signJwt } from '../../../base/crypto/jws.ts';
import type { Signer } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { MINUTE, SECOND } from '../../../base/time.ts';
import { BASE_CONTEXT, type Credential } from '../credential.ts';
import type { Definition } from './definition.ts';
import { answeredBy, findCandidates } from './match.ts';

export interface Submission {
  id: string;
  definition_id: string;
  descriptor_map: { id: string; format: string; path: string }[];
}

/** A DID, and its key for authentication. */
export interface Prover {
  did: string;
  signer: Signer;
}

/** The claims that make a proof good for one verifier, once, and briefly. */
export function proofClaims(did: string, audience: string, nonce: string | undefined) {
  const iat = Math.floor(Date.now() / SECOND);
  return { iss: did, sub: did, aud: audience, nonce, iat, exp: iat + (5 * MINUTE) / SECOND };
}

/** Says which credential answers which descriptor. Throws unless they meet the definition. */
export function createSubmission(definition: Definition, credentials: Credential[]): Submission {
  const candidates = findCandidates(
    definition,
    credentials.map((credential, index) => ({ credential, index })),
  );
  const answered = answeredBy(definition, candidates);
  if (!answered) throw new WalletError('invalidRequest', 'The chosen credentials do not meet the request.');
  const descriptor_map = answered.map((id) => ({
    id,
    format: 'jwt_vc',
    path: `$.verifiableCredential[${candidates.find(({ fits }) => fits.includes(id))?.held.index}]`,
  }));
  return { id: crypto.randomUUID(), definition_id: definition.id, descriptor_map };
}

/** A presentation JWT that holds just these credentials. */
export async function createPresentation(
  { did, signer }: Prover,
  request: { definition: Definition; audience: string; nonce: string },
  credentials: Credential[],
): Promise<{ jwt: string; submission: Submission }> {
  const submission = createSubmission(request.definition, credentials);
  const id = `urn:uuid:${crypto.randomUUID()}`;
  const vp = {
    '@context': [BASE_CONTEXT, 'https://identity.foundation/presentation-exchange/submission/v1'],
    type: ['VerifiablePresentation', 'PresentationSubmission'],
    id,
    holder: did,
    presentation_submission: submission,
    verifiableCredential: credentials.map(({ jwt }) => jwt),
  };
  const jwt = await signJwt(signer, { ...proofClaims(did, request.audience, request.nonce), jti: id, vp });
  return { jwt, submission };
}

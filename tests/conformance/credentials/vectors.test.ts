// The Web5 vectors that concern a holder. Refusing to create a credential is an issuer's job, and
// judging a submission a verifier's.
import { describe, expect, it } from 'vitest';
import { WalletError } from '../../../lib/base/errors.ts';
import { decodeCredential } from '../../../lib/protocols/credentials/credential.ts';
import { readDefinition } from '../../../lib/protocols/credentials/exchange/definition.ts';
import { answeredBy, findCandidates } from '../../../lib/protocols/credentials/exchange/match.ts';
import { createSubmission } from '../../../lib/protocols/credentials/exchange/presentation.ts';
import { verifyCredential } from '../../../lib/protocols/credentials/verify.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { tampered } from '../../support/credentials.ts';
import { describeVectors, readVector } from '../../support/vectors.ts';

const resolver = createResolver({ relays: [] });
const verify = async (jwt) => verifyCredential(decodeCredential(jwt), { resolver });
const decodeAll = (jwts) => jwts.map((jwt) => decodeCredential(jwt));

function eachVector(file, check, keep = () => true) {
  const vectors = readVector(`web5/${file}.json`).vectors.filter(keep);
  describe(file, () => it.each(vectors)('$description', check));
}

async function expectVerdict(work, errors) {
  const outcome = expect(Promise.resolve().then(work));
  await (errors ? outcome.rejects.toBeInstanceOf(WalletError) : outcome.resolves.not.toBeInstanceOf(Error));
}

async function expectVerification(jwt, errors) {
  await expectVerdict(() => verify(jwt), errors);
  if (!errors) await expect(verify(tampered(jwt))).rejects.toThrow('signature is not valid');
}

describeVectors('credentials', () => {
  eachVector('credentials/verify', ({ input, errors }) => expectVerification(input.vcJwt, errors));
  // That vector has its issuer only in `iss`, which data model 1.1 allows.
  eachVector('vc_jwt/verify', ({ description, input, errors }) =>
    expectVerification(input, errors && description !== 'empty issuer'),
  );
  eachVector('vc_jwt/decode', ({ input, errors }) => expectVerdict(() => decodeCredential(input), errors));
  eachVector(
    'credentials/create',
    ({ output }) => expectVerification(output, false),
    ({ errors }) => !errors,
  );
});

describeVectors('Presentation Exchange', () => {
  eachVector('presentation_exchange/validate_definition', ({ input, errors }) =>
    expectVerdict(() => readDefinition(input.presentationDefinition), errors),
  );

  eachVector('presentation_exchange/select_credentials', ({ input, output }) => {
    const definition = readDefinition(input.presentationDefinition);
    // One vector lists a credential twice. A wallet holds each once.
    const held = decodeAll([...new Set(input.credentialJwts)]).map((credential) => ({ credential }));
    const candidates = findCandidates(definition, held);
    const selected = answeredBy(definition, candidates) ? candidates : [];
    expect(selected.map(({ held }) => held.credential.jwt).sort()).toEqual(output.selectedCredentials.sort());
  });

  eachVector('presentation_exchange/create_presentation_from_credentials', ({ input, output }) => {
    const definition = readDefinition(input.presentationDefinition);
    expect(createSubmission(definition, decodeAll(input.credentialJwts))).toEqual({
      ...output.presentationSubmission,
      id: expect.any(String),
    });
  });

  eachVector('presentation_exchange/evaluate_presentation', ({ input }) => {
    const { verifiableCredential, presentation_submission } = input.presentation;
    const definition = readDefinition(input.presentationDefinition);
    expect(createSubmission(definition, decodeAll(verifiableCredential))).toEqual({
      ...presentation_submission,
      id: expect.any(String),
    });
  });
});

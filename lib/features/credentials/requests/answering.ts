// From what the user chose to the presentations that a verifier gets.
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { pathsOf, requireAnswers, type Wanted } from '../../../protocols/credentials/openid4vp/dcql.ts';
import { type CheckedRequest, requireUnexpired } from '../../../protocols/credentials/openid4vp/request.ts';
import { responseOf } from '../../../protocols/credentials/openid4vp/response.ts';
import type { Credentials } from '../credentials.ts';
import { isUsable } from '../validity.ts';

export const CHOICE = v.object({
  did: v.string(),
  picks: v.array(v.object({ queryId: v.string(), credentialId: v.string(), claims: v.array(v.number()) })),
});
export type Choice = v.InferOutput<typeof CHOICE>;

/** The members of the response. Every credential's history has its entry before this resolves. */
export async function answer(
  { credentialStore, presentOne }: Credentials,
  request: CheckedRequest,
  { did, picks }: Choice,
): Promise<Record<string, unknown>> {
  const { query, audience, nonce, recipient } = request;
  requireUnexpired(request);
  const answers = await Promise.all(
    picks.map(async (pick) => ({ ...pick, ...(await credentialStore.get(did, pick.credentialId)) })),
  );
  requireAnswers(query, answers);
  // Only now are issuers asked, and only about the picked ones: the verifier may be an issuer, and see who asks.
  const lapsed = (await Promise.all(answers.map(credentialStore.check))).find((found) => !isUsable(found));
  if (lapsed) throw new WalletError('invalidRequest', `Nothing was shared. ${lapsed.problem}`);
  const presentations: [string, string[]][] = [];
  for (const { queryId, credentialId, claims } of answers) {
    const paths = pathsOf(query.credentials.find(({ id }) => id === queryId) as Wanted, claims);
    presentations.push([
      queryId,
      [await presentOne(did, credentialId, { audience, nonce, recipient, paths })],
    ]);
  }
  return responseOf(request, Object.fromEntries(presentations));
}

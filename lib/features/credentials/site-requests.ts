// `vc.store` and `vc.present`. Until the user has answered, neither reads what the wallet holds.
import * as v from 'valibot';
import { decodeCredential } from '../../protocols/credentials/credential.ts';
import { type CredentialDescription, describeCredential } from '../../protocols/credentials/describe.ts';
import { readDefinition } from '../../protocols/credentials/exchange/definition.ts';
import { findJwt } from '../../protocols/credentials/find-jwt.ts';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';
import type { ConnectionDirectory } from '../apps/permissions/types.ts';
import type { Prompter, PromptKind, PromptType } from '../prompts/types.ts';
import type { Credentials } from './credentials.ts';
import type { Validity } from './types.ts';

export interface SiteRequestDependencies {
  prompts: Prompter;
  connections: ConnectionDirectory;
  credentials: Credentials;
}

interface Asker {
  displayName: string;
  did: string;
}

interface StoreDetails extends Asker {
  jwt: string;
  credential: CredentialDescription;
  validity: Validity;
}

interface PresentDetails extends Asker {
  /** As the site sent it. */
  definition: unknown;
  challenge: string;
}

const storeAnswer = v.object({});
const presentAnswer = v.object({ credentialIds: v.array(v.string()) });

declare module '../prompts/types.ts' {
  interface PromptTypes {
    'vc.store': PromptType<StoreDetails, typeof storeAnswer>;
    'vc.present': PromptType<PresentDetails, typeof presentAnswer>;
  }
}

const storePrompt: PromptKind<'vc.store'> = { name: 'vc.store', answer: storeAnswer };
const presentPrompt: PromptKind<'vc.present'> = { name: 'vc.present', answer: presentAnswer };

export async function storeForSite(
  { prompts, connections, credentials }: SiteRequestDependencies,
  vcJwt: string,
  call: SiteCall,
): Promise<{ id: string }> {
  const credential = decodeCredential(findJwt(vcJwt));
  // An identity that the site is not connected to gets the same refusal as a stranger.
  const { did, displayName } =
    (await connections.find(call.origin, credential.subject)) ?? (await connections.require(call.origin));
  const validity = await credentials.credentialStore.accept(did, credential, call.origin);
  const shown = {
    did,
    displayName,
    validity,
    jwt: credential.jwt,
    credential: describeCredential(credential),
  };
  const { details } = await prompts.ask(call, storePrompt, shown);
  await connections.require(call.origin, details.did);
  const { id } = await credentials.credentialStore.add(
    details.did,
    decodeCredential(details.jwt),
    call.origin,
  );
  return { id };
}

export async function presentToSite(
  { prompts, connections, credentials }: SiteRequestDependencies,
  request: { presentationDefinition: unknown; challenge: string; did?: string },
  call: SiteCall,
): Promise<string> {
  const { presentationDefinition: definition, challenge } = request;
  const { did, displayName } = await connections.require(call.origin, request.did);
  readDefinition(definition);
  const { answer, details } = await prompts.ask(call, presentPrompt, {
    did,
    displayName,
    definition,
    challenge,
  });
  await connections.require(call.origin, details.did);
  const asked = {
    definition: readDefinition(details.definition),
    audience: call.origin,
    nonce: details.challenge,
  };
  return credentials.present(details.did, asked, answer.credentialIds);
}

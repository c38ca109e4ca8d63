import * as v from 'valibot';
import type { PromptKind, PromptType } from '../../prompts/types.ts';
import type { Wanted } from './connect-request.ts';
import { grantsSchema } from './grants.ts';
import { DURATIONS } from './lifetimes.ts';

declare module '../../prompts/types.ts' {
  interface PromptTypes {
    connect: PromptType<ConnectDetails, typeof connectAnswer>;
    'did.create': PromptType<NewIdentityDetails, typeof newIdentityAnswer>;
    'did.sign': PromptType<SignInDetails, typeof signInAnswer>;
  }
}

const identityName = v.pipe(v.string(), v.trim(), v.nonEmpty());

interface ConnectDetails extends Wanted {
  pin: string;
  displayName: string;
  /** Set when a connected site asks for more. `grants` is then only the difference. */
  connectedDid?: string;
}

const connectAnswer = v.object({
  identity: v.union([v.object({ did: v.string() }), v.object({ newName: identityName })]),
  grants: grantsSchema,
  mayPublish: v.boolean(),
  duration: v.picklist(DURATIONS),
  /** The installed definitions that the prompt showed as being replaced. */
  replaces: v.optional(v.array(v.unknown()), []),
});

export const connectPrompt: PromptKind<'connect'> = { name: 'connect', answer: connectAnswer };

export interface NewIdentityDetails extends Pick<Wanted, 'grants'> {
  displayName: string;
  method: 'dht' | 'jwk' | 'key' | 'ion';
}

const newIdentityAnswer = v.object({ name: identityName });

export const newIdentityPrompt: PromptKind<'did.create'> = { name: 'did.create', answer: newIdentityAnswer };

interface SignInDetails {
  displayName: string;
  did: string;
  challenge: string;
}

const signInAnswer = v.object({});

export const signInPrompt: PromptKind<'did.sign'> = { name: 'did.sign', answer: signInAnswer };

// Presentation requests that a page makes through the Digital Credentials API.
import * as v from 'valibot';
import { guardForOrigin } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { type CheckedRequest, readBrowserRequest } from '../../../protocols/credentials/openid4vp/request.ts';
import type { DidResolver } from '../../../protocols/did/types.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { SiteCall } from '../../../runtime/transports/sites/call.ts';
import type { Prompter, PromptKind, PromptType } from '../../prompts/types.ts';
import type { Credentials } from '../credentials.ts';
import type { CredentialSettings } from '../tables.ts';
import { answer, CHOICE } from './answering.ts';

export interface BrowserRequestDependencies {
  db: CredentialSettings;
  platform: Platform;
  changes: Changes;
  prompts: Prompter;
  resolver: DidResolver;
}

const promptAnswer = v.union([CHOICE, v.object({ leaveToBrowser: v.literal(true) })]);

declare module '../../prompts/types.ts' {
  interface PromptTypes {
    digitalCredentials: PromptType<CheckedRequest, typeof promptAnswer>;
  }
}

const prompt: PromptKind<'digitalCredentials'> = { name: 'digitalCredentials', answer: promptAnswer };

export function createBrowserRequests(
  { db, platform, changes, prompts, resolver }: BrowserRequestDependencies,
  credentials: Credentials,
) {
  const setting = db.setting['credentials.answersBrowser'];
  platform.onUpdate(async () => platform.answerCredentialRequests(await setting.get()));

  return {
    isOn: (): Promise<boolean> => setting.get(),

    async turn(isOn: boolean): Promise<void> {
      await platform.answerCredentialRequests(isOn);
      await setting.set(isOn);
      changes.emit('credential');
    },

    /** Resolves the response's data, or null where the browser's own flow is to take over. */
    async get(
      given: { protocol: string; data: unknown },
      call: SiteCall,
    ): Promise<Record<string, unknown> | null> {
      if (!(await setting.get())) return null;
      if (!call.hasGesture)
        throw new WalletError('forbidden', 'Ask for a credential from a click or a key press.');
      const anchors = await credentials.credentialStore.anchors.list();
      const lookups = { resolver, anchors, guard: guardForOrigin(call.origin) };
      const { answer: chosen, details } = await prompts.ask(
        call,
        prompt,
        await readBrowserRequest(given, call.origin, lookups),
      );
      if ('leaveToBrowser' in chosen) return null;
      return answer(credentials, details, chosen).catch((cause: unknown) => {
        // The cause could tell the site what the user holds.
        throw new WalletError('rejected', 'No credential was shared.', { cause });
      });
    },
  };
}

export type BrowserRequests = ReturnType<typeof createBrowserRequests>;

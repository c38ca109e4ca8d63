import type { ComponentType } from 'react';
import { ConnectPrompt } from './connect-prompt.tsx';
import { NewIdentityPrompt, SignInPrompt } from './identity-prompts.tsx';
import type { PromptProps } from './prompt-props.ts';
import { ReplaceProtocolPrompt } from './replace-protocol-prompt.tsx';

/** The screen of each kind of prompt. */
export const PROMPT_SCREENS: Record<string, ComponentType<PromptProps<never, unknown>>> = {
  connect: ConnectPrompt,
  'did.create': NewIdentityPrompt,
  'did.sign': SignInPrompt,
  'protocol.replace': ReplaceProtocolPrompt,
};

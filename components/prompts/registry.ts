import type { ComponentType } from 'react';
import { PresentPrompt } from '../credentials/present-prompt.tsx';
import { StorePrompt } from '../credentials/store-prompt.tsx';
import { PaymentPrompt } from '../payments/payment-prompt.tsx';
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
  payment: PaymentPrompt,
  'vc.present': PresentPrompt,
  'vc.store': StorePrompt,
};

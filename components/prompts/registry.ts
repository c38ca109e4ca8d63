import type { ComponentType } from 'react';
import type { PromptName } from '../../lib/features/prompts/types.ts';
import { PresentPrompt } from '../credentials/present-prompt.tsx';
import { RequestPrompt } from '../credentials/requests/request-prompt.tsx';
import { StorePrompt } from '../credentials/store-prompt.tsx';
import { PaymentPrompt } from '../payments/payment-prompt.tsx';
import { ConnectPrompt } from './connect-prompt.tsx';
import { NewIdentityPrompt, SignInPrompt } from './identity-prompts.tsx';
import { MoveInPrompt } from './move-in-prompt.tsx';
import type { PromptProps } from './prompt-props.ts';
import { ReplaceProtocolPrompt } from './replace-protocol-prompt.tsx';

/** The screen of each kind of prompt. */
export const PROMPT_SCREENS: { [Name in PromptName]: ComponentType<PromptProps<Name>> } = {
  // The window's own unlock form is all that this kind shows.
  unlock: () => null,
  connect: ConnectPrompt,
  'did.create': NewIdentityPrompt,
  'did.sign': SignInPrompt,
  digitalCredentials: RequestPrompt,
  'protocol.replace': ReplaceProtocolPrompt,
  moveIn: MoveInPrompt,
  payment: PaymentPrompt,
  'vc.present': PresentPrompt,
  'vc.store': StorePrompt,
};

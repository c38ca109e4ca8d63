import { PresentPrompt } from './present-prompt.tsx';
import { StorePrompt } from './store-prompt.tsx';

export const credentialPrompts = { 'vc.store': StorePrompt, 'vc.present': PresentPrompt };

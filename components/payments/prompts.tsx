import { PaymentPrompt } from './payment-prompt.tsx';

export const paymentPrompts = { payment: PaymentPrompt };

import { siteMethod } from '../../runtime/methods.ts';
import type { Services } from '../../wallet/services.ts';
import { PayOptionsSchema } from './site-payment.ts';

export const paymentMethods = ({ payments }: Services) => ({
  'tbdex.pay': siteMethod(PayOptionsSchema, payments.payForSite),
});

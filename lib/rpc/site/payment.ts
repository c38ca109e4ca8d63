import type { Services } from '../../background/services.ts';
import { PayOptionsSchema } from '../../exchanges/site-payment.ts';
import { siteMethod } from '../method.ts';

export const paymentMethods = ({ payments }: Services) => ({
  'tbdex.pay': siteMethod(PayOptionsSchema, payments.payForSite),
});

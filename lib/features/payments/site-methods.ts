import { siteMethod } from '../../runtime/methods.ts';
import type { Payments } from './payments.ts';
import { PayOptionsSchema } from './site-terms.ts';

export const paymentSiteMethods = ({ payments }: { payments: Payments }) => ({
  'tbdex.pay': siteMethod('connection', PayOptionsSchema, payments.payForSite),
});

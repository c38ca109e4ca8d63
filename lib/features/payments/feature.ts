import { defineFeature, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import type { Identities } from '../identities/identities.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { paymentMethods } from './methods.ts';
import { createPayments } from './payments.ts';
import { paymentSiteMethods } from './site-methods.ts';
import { paymentSettings, paymentTables } from './tables.ts';

/** Paying through tbDEX providers. */
export const payments = defineFeature({
  tables: paymentTables,
  settings: paymentSettings,
  migrations: [],
  start: (needs: PaymentDependencies & { identities: Identities }) => ({ payments: createPayments(needs) }),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: paymentMethods,
  siteMethods: paymentSiteMethods,
});

import { mergeTests } from '@playwright/test';
import { test as withWallet } from 'bearer-wallet/testing/playwright';
import { test as guarded } from '../../support/e2e.ts';

/** The published fixtures, under our guard of the problem log. */
export const test = mergeTests(guarded, withWallet);

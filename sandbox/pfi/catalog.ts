import type { Offering, PayinMethod, PayoutMethod } from '../../lib/protocols/tbdex/model.ts';
import {
  BANK_TRANSFER,
  BITCOIN,
  DEBIT_CARD,
  FROM_BALANCE,
  MPESA,
  SEPA,
  SPEI,
  TO_BALANCE,
  US_BANK,
} from './payment-methods.ts';

export type OfferingData = Offering['data'];

function fromDollars(
  description: string,
  [rate, currencyCode]: [string, string],
  payins: PayinMethod[],
  payout: PayoutMethod,
): OfferingData {
  return {
    description: `${description} (play money)`,
    payoutUnitsPerPayinUnit: rate,
    payin: { currencyCode: 'USD', min: '1', max: '10000', methods: payins },
    payout: { currencyCode, methods: [payout] },
  };
}

const deposit = fromDollars('Add dollars to your balance', ['1', 'USD'], [BANK_TRANSFER], TO_BALANCE);
const withdrawal = fromDollars('Withdraw dollars', ['1', 'USD'], [FROM_BALANCE], US_BANK);

export const LEGACY_CATALOG: OfferingData[] = [
  fromDollars(
    'Shillings to a phone in Kenya',
    ['128.50', 'KES'],
    [
      { ...FROM_BALANCE, fee: '0.50' },
      { ...DEBIT_CARD, fee: '1.50' },
    ],
    MPESA,
  ),
  fromDollars('Euros to a bank account', ['0.92', 'EUR'], [{ ...FROM_BALANCE, fee: '1.00' }], SEPA),
  fromDollars('Bitcoin to an address', ['0.0000104', 'BTC'], [FROM_BALANCE], { ...BITCOIN, fee: '0.000002' }),
  deposit,
  withdrawal,
];

const CANCELLABLE = { enabled: true, terms: 'Cancel free of charge until the money is paid out.' };

export function finalCatalog(knownCustomer: Record<string, unknown>): OfferingData[] {
  const shillings = fromDollars('Shillings for verified customers', ['130.25', 'KES'], [FROM_BALANCE], MPESA);
  const euros = fromDollars(
    'Euros to a bank account',
    ['0.93', 'EUR'],
    [
      { ...FROM_BALANCE, fee: '0.25' },
      { ...DEBIT_CARD, fee: '2.00' },
    ],
    SEPA,
  );
  const pesos = fromDollars('Pesos to a bank in Mexico', ['18.40', 'MXN'], [FROM_BALANCE], {
    ...SPEI,
    fee: '5',
  });
  return [
    { ...shillings, cancellation: CANCELLABLE, requiredClaims: knownCustomer },
    { ...euros, cancellation: CANCELLABLE },
    { ...pesos, cancellation: { enabled: false } },
    { ...deposit, cancellation: CANCELLABLE },
    { ...withdrawal, cancellation: CANCELLABLE },
  ];
}

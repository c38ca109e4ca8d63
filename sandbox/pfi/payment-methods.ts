// How the sandbox's PFIs take and pay out their play money.
import { STORED_BALANCE } from '../../lib/protocols/tbdex/model.ts';

function form(properties: Record<string, object>, optional: string[] = []): object {
  const required = Object.keys(properties).filter((name) => !optional.includes(name));
  const $schema = 'http://json-schema.org/draft-07/schema#';
  return { $schema, type: 'object', properties, required, additionalProperties: false };
}

const text = (title: string, rules: object = {}): object => ({ type: 'string', title, ...rules });
const accountHolder = text('Account holder', { minLength: 2, maxLength: 70 });

export const FROM_BALANCE = { kind: STORED_BALANCE, name: 'Your balance' };
export const TO_BALANCE = { ...FROM_BALANCE, estimatedSettlementTime: 1 };
export const BANK_TRANSFER = { kind: 'BANK_TRANSFER', name: 'Bank transfer', requiredPaymentDetails: {} };

export const DEBIT_CARD = {
  kind: 'DEBIT_CARD',
  name: 'Debit card',
  description: 'Play money: never enter a real card.',
  max: '500',
  requiredPaymentDetails: form({
    cardNumber: text('Card number', { pattern: '^[0-9]{16}$', description: 'Such as 4242424242424242' }),
    expiryDate: text('Expiry date', { pattern: '^(0[1-9]|1[0-2])/[0-9]{2}$', description: 'Such as 12/30' }),
    cvv: text('Security code', { pattern: '^[0-9]{3,4}$' }),
  }),
};

export const MPESA = {
  kind: 'MOMO_MPESA',
  name: 'M-Pesa',
  estimatedSettlementTime: 60,
  requiredPaymentDetails: form({
    phoneNumber: text('Phone number', { pattern: '^\\+?254[0-9]{9}$', description: 'Such as 254712345678' }),
  }),
};

export const SEPA = {
  kind: 'SEPA',
  name: 'SEPA transfer',
  estimatedSettlementTime: 86_400,
  requiredPaymentDetails: form(
    {
      accountHolder,
      iban: text('IBAN', {
        pattern: '^[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}$',
        description: 'Such as DE89370400440532013000',
      }),
      reference: text('Reference', { maxLength: 140 }),
    },
    ['reference'],
  ),
};

export const SPEI = {
  kind: 'SPEI',
  name: 'SPEI transfer',
  estimatedSettlementTime: 300,
  requiredPaymentDetails: form({
    clabe: text('CLABE', { pattern: '^[0-9]{18}$', description: '18 digits' }),
  }),
};

export const BITCOIN = {
  kind: 'BTC_ADDRESS',
  name: 'Bitcoin address',
  estimatedSettlementTime: 3600,
  requiredPaymentDetails: form({ address: { type: 'string', minLength: 26, maxLength: 90 } }),
};

export const US_BANK = {
  kind: 'ACH',
  name: 'US bank account',
  estimatedSettlementTime: 172_800,
  requiredPaymentDetails: form({
    accountHolder,
    account: {
      type: 'object',
      title: 'Account',
      properties: {
        // The ES module build of @tbdex/protocol crashes on an offering whose schema has an `enum`.
        type: text('Account type', {
          oneOf: [
            { const: 'checking', title: 'Checking' },
            { const: 'savings', title: 'Savings' },
          ],
        }),
        routingNumber: text('Routing number', { pattern: '^[0-9]{9}$' }),
        number: text('Account number', { pattern: '^[0-9]{4,17}$' }),
      },
      required: ['type', 'routingNumber', 'number'],
    },
  }),
};

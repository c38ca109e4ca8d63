// A money address, such as `urn:kes:momo:mpesa:254712345678`, and the payout that it fills in.
import { reviewPaymentDetails } from './check.ts';
import { type Field, type FormValues, formFields, keyOf, leafFields, withValueAt } from './fields.ts';
import { wordsOf } from './labels.ts';

export interface MoneyAddress {
  urn: string;
  currency: string;
  /** The network, such as `momo` or `eth`. */
  protocol: string;
  /** The account comes last, after a carrier where there is one. */
  parts: string[];
}

export interface PayoutMethod {
  kind: string;
  requiredPaymentDetails?: unknown;
}

// No standard ties addresses to tbDEX's method kinds. These are the words that kinds use for a network.
const NETWORK_WORDS = new Map([
  ['momo', ['mobile']],
  ['iban', ['sepa']],
  ['spei', ['clabe']],
  ['eth', ['ethereum', 'erc20']],
  ['xlm', ['stellar']],
  ['sol', ['solana']],
  ['addr', ['address', 'onchain', 'chain', 'bitcoin']],
  ['lnaddr', ['lightning', 'ln']],
  ['lnurl', ['lightning', 'ln']],
  ['lno', ['lightning', 'ln']],
]);
const NEUTRAL_WORDS = [
  'account',
  'address',
  'bank',
  'instant',
  'money',
  'on',
  'payout',
  'transfer',
  'wallet',
];
// From the surest name for the account's field to the vaguest.
const ACCOUNT_FIELDS = [
  /iban|clabe|phone|msisdn|mobile/,
  /address$|account number/,
  /^(account|number|destination)$/,
];

export function parseMoneyAddress(urn: string): MoneyAddress | undefined {
  const [, currency, network, rest] = /^urn:([a-z0-9]{2,12}):([\w-]{1,30}):(\S{1,1500})$/i.exec(urn) ?? [];
  if (!currency || !network || !rest) return undefined;
  const protocol = network.toLowerCase();
  const parts = protocol === 'momo' ? rest.split(':') : [rest];
  return { urn, currency: currency.toUpperCase(), protocol, parts };
}

const wordsFor = (network: string): string[] => [
  network.toLowerCase(),
  ...(NETWORK_WORDS.get(network) ?? []),
];

/** The values that choose the address's network, or undefined when the method may be for another one. */
function chooseNetwork(address: MoneyAddress, kind: string, fields: Field[]): FormValues | undefined {
  const networks = [address.protocol, ...address.parts.slice(0, -1)];
  const known = networks.flatMap(wordsFor);
  const words = wordsOf(kind).replace('m pesa', 'mpesa').split(' ');
  const harmless = [...known, ...NEUTRAL_WORDS, address.currency.toLowerCase()];
  if (!words.every((word) => harmless.includes(word))) return undefined;
  const wanted = wordsFor(networks.at(-1) ?? '');
  for (const { path, options } of fields) {
    const option = options.find(({ value }) => wanted.includes(String(value).toLowerCase().replace('-', '')));
    if (option) return withValueAt({}, path, option.value);
  }
  const ownWords = [...known, ...(address.protocol === 'addr' ? harmless : [])];
  const namesIban = address.protocol === 'iban' && fields.some(({ name }) => /iban/i.test(name));
  return namesIban || words.some((word) => ownWords.includes(word)) ? {} : undefined;
}

/** What to put in a payout's form for this address. Undefined unless the method plainly suits it. */
export function prefillPayout(address: MoneyAddress, method: PayoutMethod): FormValues | undefined {
  const fields = leafFields(formFields(method.requiredPaymentDetails));
  const chosen = chooseNetwork(address, method.kind, fields);
  if (!chosen) return undefined;
  const texts = fields.filter(({ kind, secret, name }) => kind === 'text' && !secret && !/mail/i.test(name));
  const named = ACCOUNT_FIELDS.flatMap((pattern) => texts.filter(({ name }) => pattern.test(wordsOf(name))));
  const account = address.parts.at(-1) ?? '';
  for (const { path } of texts.length === 1 ? texts : named) {
    for (const value of address.protocol === 'momo' ? [account, `+${account}`] : [account]) {
      const values = withValueAt(chosen, path, value);
      if (!reviewPaymentDetails(method.requiredPaymentDetails, values).errors.has(keyOf(path))) return values;
    }
  }
  return undefined;
}

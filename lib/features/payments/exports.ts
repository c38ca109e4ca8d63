// Payments as files: a spreadsheet of all, and a receipt of one.

import { harmless } from '../../base/text.ts';
import { STORED_BALANCE } from '../../protocols/tbdex/model.ts';
import { type Exchange, ownerOf, pfiDidOf } from './exchange.ts';
import { type PaymentSummary, summarize } from './summary.ts';

/** What has left the balance at the provider. Empty while the provider has not said. */
function fromBalance({ payinMethod, paid, quote }: PaymentSummary): string | undefined {
  if (payinMethod.kind !== STORED_BALANCE) return '0';
  if (paid === 'unknown') return undefined;
  return paid === 'yes' ? quote?.payin.total : '0';
}

function toBalance({ isDeposit, stage, paid, quote }: PaymentSummary): string | undefined {
  if (isDeposit && stage === 'completed') return quote?.payout.subtotal;
  const mayHaveArrived =
    stage !== 'failed' && stage !== 'refunding' && (paid === 'unknown' || paid === 'yes');
  return isDeposit && mayHaveArrived ? undefined : '0';
}

// Spreadsheets refer to columns by their place, so new ones go at the end.
const COLUMNS: Record<string, (payment: PaymentSummary) => string | undefined> = {
  Date: ({ createdAt }) => new Date(createdAt).toISOString(),
  Status: ({ stage }) => stage,
  Provider: ({ providerName }) => providerName,
  Recipient: ({ recipient }) => recipient,
  Amount: ({ amount }) => amount,
  Fee: ({ quote }) => quote?.payin.fee,
  Total: ({ quote }) => quote?.payin.total,
  Currency: ({ payinCurrency }) => payinCurrency,
  Arrives: ({ quote }) => quote?.payout.subtotal,
  'Arrives in': ({ payoutCurrency }) => payoutCurrency,
  'Payout details': ({ payoutDetails }) => payoutDetails.map((pair) => pair.join(': ')).join(' | '),
  'Asked by': ({ site }) => site,
  Exchange: ({ id }) => id,
  Type: ({ type }) => type,
  'Paid from': ({ payinMethod }) => payinMethod.name,
  'Paid to': ({ payoutMethod }) => payoutMethod.name,
  'Payout fee': ({ quote }) => quote?.payout.fee,
  Paid: ({ paid }) => paid,
  'Out of balance': fromBalance,
  'Into balance': toBalance,
  'Provider DID': ({ pfiDid }) => pfiDid,
};

// A spreadsheet runs what starts with one of these. Where the list separator is a semicolon, it
// also starts a cell after each of those.
const FORMULA_START = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function cell(value = ''): string {
  const text = harmless(value)
    .replace(/[\t\n]/g, ' ')
    .replace(FORMULA_START, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180. The byte-order mark makes Excel read it as UTF-8. */
export function toCsv(payments: PaymentSummary[]): string {
  const rows = payments.map((payment) => Object.values(COLUMNS).map((read) => cell(read(payment))));
  return `\ufeff${[Object.keys(COLUMNS), ...rows].map((row) => `${row.join(',')}\r\n`).join('')}`;
}

/** Anyone can verify `offering` and `messages` with a tbDEX library. `summary` is the wallet's reading. */
export function toReceipt(exchange: Exchange): string {
  const { dialect, offering, thread } = exchange;
  const receipt = {
    format: 'bearer-wallet-receipt',
    version: 1,
    dialect,
    customer: ownerOf(exchange),
    provider: pfiDidOf(exchange),
    summary: summarize(exchange),
    offering,
    messages: thread,
  };
  return JSON.stringify(receipt, null, 2);
}

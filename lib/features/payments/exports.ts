// Payments as files: a spreadsheet of all, and a receipt of one.
import { harmless } from '../../base/text.ts';
import { type Exchange, ownerOf, pfiDidOf } from './exchange.ts';
import { type PaymentSummary, summarize } from './summary.ts';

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

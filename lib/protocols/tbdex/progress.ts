// What a PFI says after the order, in either dialect.
import { findMessage, type MessageOf, type Thread } from './model.ts';
import { STATUSES, type Status } from './schemas.ts';

export interface StatusReport {
  /** Missing where a legacy PFI wrote something of its own, which is then in `text`. */
  status?: Status;
  text?: string;
}

export interface SafeLink {
  href: string;
  host: string;
}

export interface Instruction {
  side: 'payin' | 'payout';
  text?: string;
  link?: SafeLink;
  /** The PFI gave a link that is not https. */
  linkWithheld: boolean;
}

export function readStatus({ data }: MessageOf<'orderstatus'>): StatusReport {
  if ('status' in data) return { status: data.status, text: data.details };
  const status = STATUSES.find((name) => name === data.orderStatus.trim().toUpperCase());
  return status ? { status } : { text: data.orderStatus };
}

/** A user name in a link is there to pass for the host. The host is in Punycode, so lookalikes show. */
export function safeLink(address: string | undefined): SafeLink | undefined {
  const url = URL.parse(address ?? '');
  const isSafe = url?.protocol === 'https:' && !url.username && !url.password;
  return isSafe ? { href: url.href, host: url.host } : undefined;
}

/** How to pay and be paid. A legacy quote holds this too, but it must not be acted on before the order. */
export function readInstructions(thread: Thread): Instruction[] {
  if (!findMessage(thread, 'order')) return [];
  return (['payin', 'payout'] as const).flatMap((side) => {
    const quoted = findMessage(thread, 'quote')?.data[side];
    const given =
      quoted && 'amount' in quoted
        ? quoted.paymentInstruction
        : findMessage(thread, 'orderinstructions')?.data[side];
    if (!given?.instruction && !given?.link) return [];
    const link = safeLink(given.link);
    return { side, text: given.instruction, link, linkWithheld: Boolean(given.link) && !link };
  });
}

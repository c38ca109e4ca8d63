import { type GenericMessage, Time } from '@tbd54566975/dwn-sdk-js';

/** Now, or just after `previous` where a device with a fast clock wrote that. The newest message wins. */
export function timestampAfter(previous?: GenericMessage): string {
  const now = Time.getCurrentTimestamp();
  const before = previous?.descriptor.messageTimestamp;
  if (before === undefined || now > before) return now;
  return new Date(Date.parse(before) + 1).toISOString().replace('Z', '000Z');
}

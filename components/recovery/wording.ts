import { formatCount, formatDateTime } from '../../lib/base/format.ts';
import type { Recoverability } from '../../lib/features/recovery/recoverability.ts';
import type { Stakes } from '../../lib/features/recovery/stakes.ts';

const BY_PHRASE: Record<Recoverability['byPhrase'], string> = {
  always: 'The phrase alone brings back this identity.',
  withServer: "The phrase brings back this identity, with your backup server's help.",
  whilePublished:
    'The phrase brings back this identity only for about two hours after your last device was online. A backup server for your first identity makes that last.',
  no: 'The phrase does not bring back this identity at present. That takes a backup server that holds your list of identities.',
};

export function describeRecoverability({ byPhrase, inFileOf }: Recoverability): string {
  const file = inFileOf ? ` It is in the backup file that you saved ${formatDateTime(inFileOf)}.` : '';
  return `${BY_PHRASE[byPhrase]}${file}`;
}

/** Empty when nothing is at stake. */
export function describeStakes({ unsentChanges, undeliveredMessages, paymentsUnderWay }: Stakes): string {
  const changes =
    unsentChanges > 0 && `${formatCount(unsentChanges, 'change')} that may be on no backup server`;
  const messages =
    undeliveredMessages > 0 && `${formatCount(undeliveredMessages, 'undelivered message')} for other people`;
  const payments = paymentsUnderWay > 0 && `${formatCount(paymentsUnderWay, 'payment')} under way`;
  return new Intl.ListFormat('en').format([changes, messages, payments].filter((text) => text !== false));
}

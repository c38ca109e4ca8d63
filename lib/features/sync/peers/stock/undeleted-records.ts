// A stock server that gets an edit and a delete at the same moment, or crashes during a delete, can hold both
// and goes on serving the record. It refuses a second delete, unless that one prunes.
import type { GenericMessage, RecordsDeleteMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { isDelete, timeOf } from '../../../../protocols/dwn/messages.ts';
import { ruleSetAt } from '../../../../protocols/dwn/rules.ts';
import { installedProtocol } from '../../../apps/permissions/protocols.ts';
import type { PeerContext } from '../../context.ts';
import { deleteAfter } from '../../deletes.ts';
import type { Requests } from './requests.ts';

/** Pruning also destroys what lies inside a record, perhaps on a server that is out of reach now. */
async function holdsNothing(
  link: PeerContext,
  { recordId, descriptor }: RecordsWriteMessage,
): Promise<boolean> {
  const { protocol, protocolPath = '' } = descriptor;
  if ((await link.replica.find(link.did, { parentId: recordId }, { head: 0 })).length > 0) return false;
  if (protocol === undefined) return true;
  const structure = (await installedProtocol(link, link.did, protocol))?.descriptor.definition.structure;
  const rules = ruleSetAt(structure, protocolPath);
  return rules !== undefined && Object.keys(rules).every((name) => name.startsWith('$'));
}

const pruning = (deletion: RecordsDeleteMessage): RecordsDeleteMessage => ({
  ...deletion,
  descriptor: { ...deletion.descriptor, prune: true },
});

/** For a record whose delete this server has had: ours, or the one that we signed to overrule `later`. */
export async function removeUndeletedRecord(
  link: PeerContext,
  requests: Requests,
  recordId: string,
  later?: GenericMessage,
): Promise<void> {
  const ours = await link.replica.latest(link.did, recordId);
  if (!ours || !isDelete(ours.message) || ours.message.descriptor.prune) return;
  const deletion = later ? (await deleteAfter(link, ours.message, later)).message : ours.message;
  const { entries } = await requests.records({ recordId });
  // An edit dated after the delete is another case, which `deletes.ts` mends.
  if (!entries.some((entry) => timeOf(entry) < timeOf(deletion))) return;
  if (await holdsNothing(link, ours.initialWrite))
    await requests.send(await deleteAfter(link, pruning(deletion), deletion));
}

import * as v from 'valibot';
import { readTypedDid } from '../../protocols/did/typed.ts';
import { isWrite } from '../../protocols/dwn/messages.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { Replica } from '../replica/types.ts';
import { newestOf } from './outbox/rows.ts';
import { PersonName } from './people.ts';
import type { Sharing } from './sharing.ts';
import type { DeliveryRow } from './tables.ts';

const did = v.string();
const OfRecord = v.object({ did, recordId: v.string() });
const OfDelivery = v.object({ ...OfRecord.entries, target: did });
const OfPerson = v.object({ did, person: v.pipe(v.string(), v.maxLength(5000)) });

const shown = ({
  recordId,
  target,
  state,
  reason,
  origin,
  type,
  isDelete,
  isKept,
  changedAt,
}: DeliveryRow) => ({
  ...{ recordId, target, state, reason, origin, type, isDelete, isKept, changedAt },
});

export type ShownDelivery = ReturnType<typeof shown>;

export function sharingMethods({ sharing, replica }: { sharing: Sharing; replica: Replica }) {
  const { outbox, following, people, visibility } = sharing;
  return {
    'sharing.ofRecord': walletMethod(OfRecord, async (input) => {
      const write = (await replica.latest(input.did, input.recordId))?.message;
      if (!write || !isWrite(write)) return undefined;
      const deliveries = await outbox.deliveriesOf(input.did, input.recordId);
      return {
        ...(await visibility(input.did, write)),
        deliveries: deliveries.map((row) => ({
          ...shown(row),
          isOutdated: row.version < write.descriptor.messageTimestamp,
        })),
      };
    }),
    /** Also of records that the wallet does not store itself. */
    'sharing.undelivered': walletMethod(v.object({ did }), async (input) =>
      newestOf(await outbox.store.undelivered(input.did)).map(shown),
    ),
    'sharing.retry': walletMethod(OfDelivery, (input) =>
      outbox.retry(input.did, input.recordId, input.target),
    ),
    'sharing.stop': walletMethod(OfDelivery, (input) => outbox.stop(input.did, input.recordId, input.target)),
    'sharing.dismiss': walletMethod(OfDelivery, (input) =>
      outbox.dismiss(input.did, input.recordId, input.target),
    ),
    'sharing.followed': walletMethod(v.object({ did, origin: v.string() }), (input) =>
      following.usageOf(input.did, input.origin),
    ),
    'sharing.people': walletMethod(v.object({ did }), (input) => people.list(input.did)),
    'sharing.namePerson': walletMethod(v.object({ ...OfPerson.entries, name: PersonName }), (input) =>
      people.name(input.did, readTypedDid(input.person), input.name),
    ),
    'sharing.forgetPerson': walletMethod(OfPerson, (input) => people.forget(input.did, input.person)),
  };
}

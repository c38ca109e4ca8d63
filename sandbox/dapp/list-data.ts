// All that the shared list asks of the wallet.
import type { Status, Subscription, Web5Provider, Web5Record } from '../../lib/provider/types.ts';
import { MEMBER, PROTOCOL } from './list-protocol.ts';

export interface List {
  id: string;
  title: string;
  owner: string;
}

function expectSuccess<Result extends { status: Status }>(result: Result): Result {
  if (result.status.code >= 300) throw new Error(result.status.detail);
  return result;
}

export function createListData({ dwn: { records } }: Web5Provider, me: string) {
  const at = (protocolPath: string) => ({ protocol: PROTOCOL, protocolPath });

  /** Someone else's list is followed, so that it can be read while their server is away. */
  function inside({ id, owner }: List, protocolPath: string) {
    const filter = { ...at(protocolPath), contextId: id };
    return owner === me
      ? { message: { filter } }
      : { from: owner, follow: true, message: { filter, protocolRole: MEMBER } };
  }

  const query = async (list: List, path: string) => expectSuccess(await records.query(inside(list, path)));
  const readers = ({ owner }: List) => ({ for: [owner], forRole: MEMBER });

  async function listsIn(protocolPath: string, read: (record: Web5Record) => Promise<List>): Promise<List[]> {
    const found = await records.query({ message: { filter: at(protocolPath) } });
    // Anyone can leave an invitation, and so also one that is none.
    return (await Promise.allSettled(found.records.map(read))).flatMap((result) =>
      result.status === 'fulfilled' ? result.value : [],
    );
  }

  return {
    items: (list: List) => query(list, 'list/item'),
    members: async (list: List) => (await query(list, MEMBER)).records,

    async lists(): Promise<List[]> {
      const own = await listsIn('list', async ({ id, data }) => ({
        id,
        title: await data.text(),
        owner: me,
      }));
      const invited = await listsIn('invitation', async (record) => {
        const { id, title } = await record.data.json<List>();
        return { id: String(id), title: String(title), owner: record.author };
      });
      return [...new Map([...own, ...invited].map((list) => [list.id, list])).values()];
    },

    async watch(list: List | undefined, onChange: () => void): Promise<Subscription | undefined> {
      const request = list ? inside(list, 'list/item') : { message: { filter: { protocol: PROTOCOL } } };
      return (await records.subscribe({ ...request, subscriptionHandler: onChange })).subscription;
    },

    async create(title: string): Promise<void> {
      expectSuccess(await records.write({ data: title, encrypt: true, message: at('list') }));
    },

    /** Resolves whether the item has to wait for the owner's server. */
    async add(list: List, data: string | File): Promise<boolean> {
      const isMine = list.owner === me;
      // The name is inside the encryption, since tags are not.
      const content = typeof data === 'string' ? data : new Blob([`${data.name}\n`, data]);
      const message = {
        ...at('list/item'),
        parentContextId: list.id,
        protocolRole: isMine ? undefined : MEMBER,
      };
      const { record } = expectSuccess(
        await records.write({ data: content, message, store: isMine, encrypt: readers(list) }),
      );
      return (
        !isMine && Boolean(record && expectSuccess(await record.send(list.owner, { queue: true })).queued)
      );
    },

    /** Resolves whether the invitation has to wait for the guest's server. */
    async invite(list: List, guest: string): Promise<boolean> {
      const invitation = {
        data: list,
        store: false,
        encrypt: { for: [guest] },
        message: { ...at('invitation'), recipient: guest },
      };
      const { record } = expectSuccess(await records.write(invitation));
      expectSuccess(
        await records.write({
          data: guest,
          message: { ...at(MEMBER), parentContextId: list.id, recipient: guest },
        }),
      );
      for (const item of (await query(list, 'list/item')).records)
        expectSuccess(await item.update({ encrypt: readers(list) }));
      return Boolean(record && expectSuccess(await record.send(guest, { queue: true })).queued);
    },
  };
}

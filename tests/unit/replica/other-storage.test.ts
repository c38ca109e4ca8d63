// The engine and the draft on a storage that is not the wallet's, as a server would run them.
import { DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { expect, it } from 'vitest';
import { utf8Text } from '../../../lib/base/bytes.ts';
import { applyChange, prepareChanges } from '../../../lib/protocols/dwn/change.ts';
import { runEngine } from '../../../lib/protocols/dwn/engine.ts';
import { errorCodeOf } from '../../../lib/protocols/dwn/error-code.ts';
import { DataStream } from '../../../lib/protocols/dwn/sdk/data-stream.ts';
import { Draft } from '../../../lib/protocols/dwn/store/draft.ts';
import { createPerson, LARGE, resolver } from './support.ts';

/** A draft on an empty storage whose large data is a number in a list of files. */
async function emptyDwn(overrides = {}) {
  const owner = await createPerson();
  const files = [];
  let position = 0;
  const draft = new Draft({
    message: async () => undefined,
    messagesWith: async (terms) => terms.map(() => []),
    readIndex: (work) => work({ batchSize: 100, rows: async () => [], hasAtLeast: async () => false }),
    nextPosition: async () => ++position,
    async receiveData(stream) {
      const bytes = await DataStream.toBytes(stream);
      return { size: bytes.length, file: files.push(bytes) - 1 };
    },
    streamData: async ({ file }) => DataStream.fromBytes(files[file]),
    ...overrides,
  });
  async function apply(entry) {
    const { message, data } = await entry;
    const streamed = { message, data: data && DataStream.fromBytes(data) };
    const [change] = await prepareChanges(owner.did, [streamed], { resolver });
    return applyChange(draft, change);
  }
  return { owner, draft, apply };
}

it("streams large data in and out, in the storage's own form and with no mark of the wallet's", async () => {
  const { owner, draft, apply } = await emptyDwn();
  await apply(owner.configure());
  const note = await owner.write(LARGE);
  const { accepted } = await apply(note);
  expect(accepted.position).toBe(2);
  expect(accepted.row).not.toHaveProperty('madeHere');
  expect(draft.data.stored).toEqual([{ size: LARGE.length, file: 0 }]);

  const { entry } = await runEngine(draft, { ...(await owner.read(note)), tenant: owner.did, resolver });
  expect(utf8Text(await DataStream.toBytes(entry.data))).toBe(LARGE);
});

it('stages nothing of a refused change, and names the cause by its code', async () => {
  const { owner, draft, apply } = await emptyDwn();
  const { status } = await apply(owner.write(LARGE));
  expect(errorCodeOf(status)).toBe(DwnErrorCode.ProtocolAuthorizationProtocolNotFound);
  expect(errorCodeOf({ detail: 'Conflict' })).toBeUndefined();
  expect(draft.messages.stored).toEqual([]);
});

it('throws a failure of the storage, and does not blame the message', async () => {
  const failure = new Error('The disk is gone.');
  const { owner, apply } = await emptyDwn({ nextPosition: () => Promise.reject(failure) });
  await expect(apply(owner.configure())).rejects.toBe(failure);
});

import {
  type KeyValues,
  Message,
  Records,
  type RecordsDeleteMessage,
  type RecordsFilter,
  RecordsWrite,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { type Condition, matches } from './store/match.ts';
import type { Narrow } from './store/message-store.ts';
import type { Alternative, Commit } from './types.ts';

function conditionOf({ protocol, schema, author, tags = {} }: Alternative): Condition {
  return {
    ...(protocol !== undefined && { protocol }),
    ...(schema !== undefined && { schema }),
    ...(author !== undefined && { author }),
    ...Records.convertTagsFilter(tags),
  };
}

/** The filter and the alternative as one condition, or none when nothing can fit both. */
function intersect(filter: Condition, alternative: Alternative): Condition[] {
  const required = conditionOf(alternative);
  const agrees = Object.entries(required).every(
    ([property, value]) =>
      filter[property] === undefined ||
      (value !== null && matches({ value } as KeyValues, { value: filter[property] })),
  );
  return agrees ? [{ ...filter, ...required }] : [];
}

/** Narrows the lookups that make a reply, and leaves those for first writes, grants and revocations alone. */
export function narrowTo(within: Alternative[]): Narrow {
  return (filter) => {
    const makesReply =
      filter.interface === 'Protocols' ||
      (filter.interface === 'Records' && filter.isLatestBaseState === true);
    return makesReply ? within.flatMap((alternative) => intersect(filter, alternative)) : [filter];
  };
}

function indexesOf(write: RecordsWriteMessage): KeyValues {
  const { tags = {}, published = false, ...descriptor } = write.descriptor;
  const { recordId, contextId } = write;
  const author = Message.getAuthor(write);
  const [attester] = RecordsWrite.getAttesters(write);
  return {
    ...descriptor,
    ...Records.buildTagIndexes(tags),
    published,
    recordId,
    contextId,
    author,
    attester,
  } as KeyValues;
}

/** Whether a write fits a filter, and one of the alternatives where there are any. */
export function writeMatches(
  write: RecordsWriteMessage,
  filter: RecordsFilter,
  within?: Alternative[],
): boolean {
  const indexes = indexesOf(write);
  return (
    matches(indexes, Records.convertFilter(filter)) &&
    (within?.some((alternative) => matches(indexes, conditionOf(alternative))) ?? true)
  );
}

/** The record that a message writes or deletes. */
export function recordIdOf(message: Commit['message']): string | undefined {
  return (message as RecordsWriteMessage).recordId ?? (message as RecordsDeleteMessage).descriptor.recordId;
}

/** Whether a subscription with this filter hears of the commit. A delete is judged by what it deleted. */
export function commitMatches(commit: Commit, filter: RecordsFilter, within?: Alternative[]): boolean {
  const { message, superseded, initialWrite, isDataless } = commit;
  if (message.descriptor.interface !== 'Records' || isDataless) return false;
  if (Records.isRecordsWrite(message)) return writeMatches(message, filter, within);
  const deleted = superseded
    .map((version) => version.message)
    .filter(Records.isRecordsWrite)
    .find((write) => write.recordId === recordIdOf(message));
  const write = deleted ?? initialWrite;
  return write !== undefined && writeMatches(write, filter, within);
}

// Work on `window.dwn`, which is the wallet's on one page and the stock package's on another.
import { note, PATH, TOPICS } from './notes.js';

let written = 0;

export function expectStatus({ status }, code) {
  if (status.code !== code) throw new Error(`Expected ${code}, got ${status.code}: ${status.detail}`);
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const notes = (count) => Array.from({ length: count }, () => note(written++));
const write = async (request) => expectStatus(await dwn.records.create(request), 202);

/** The time of each write. */
export async function writeInTurn(count) {
  const times = [];
  for (const request of notes(count)) times.push(await timed(() => write(request)));
  return times;
}

/** The time until the last is acknowledged. */
export function writeAtOnce(count) {
  const requests = notes(count);
  return timed(() => Promise.all(requests.map(write)));
}

/** A note with so many inside it, and the time that those took. */
export async function writeFamily(count) {
  const { record } = await dwn.records.create(notes(1)[0]);
  const inside = { protocolPath: 'note/note', parentContextId: record.contextId };
  const requests = notes(count).map(({ data, message }) => ({ data, message: { ...message, ...inside } }));
  return { recordId: record.id, writing: await timed(() => Promise.all(requests.map(write))) };
}

/** Its time, and the longest of the writes that are made one after another meanwhile. */
export async function prune(recordId) {
  let pruning;
  const done = timed(async () =>
    expectStatus(await dwn.records.delete({ message: { recordId, prune: true } }), 202),
  );
  const waits = [];
  done.finally(() => (pruning = done));
  while (!pruning) waits.push(...(await writeInTurn(1)));
  return { pruning: await pruning, wait: Math.max(...waits) };
}

/** The time of each query for the newest page, with the data of all its records parsed. */
export async function queryPages(by, count, limit) {
  const times = [];
  for (let turn = 0; turn < count; turn++) {
    const topic = turn % TOPICS;
    const filter = by === 'tag' ? { protocol: PATH.protocol, tags: { topic: `topic ${topic}` } } : PATH;
    const message = { filter, dateSort: 'createdDescending', pagination: { limit } };
    let found;
    times.push(
      await timed(async () => {
        const { records } = await dwn.records.query({ message });
        found = await Promise.all(records.map((record) => record.data.json()));
      }),
    );
    const fitting = found.filter(({ number }) => by !== 'tag' || number % TOPICS === topic);
    if (fitting.length !== limit) throw new Error(`A page by ${by} had ${fitting.length} of ${limit} notes.`);
  }
  return times;
}

export async function countNotes() {
  let count = 0;
  let cursor;
  do {
    const page = await dwn.records.query({ message: { filter: PATH, pagination: { limit: 1000, cursor } } });
    count += page.records.length;
    cursor = page.cursor;
  } while (cursor);
  return count;
}

/** A query that has an answer in an empty wallet too. */
export const firstCall = () =>
  timed(async () => {
    const message = { filter: PATH, dateSort: 'createdDescending', pagination: { limit: 1 } };
    expectStatus(await dwn.records.query({ message }), 200);
  });

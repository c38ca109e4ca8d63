import { expectStatus, timed } from './records.js';

const RANDOM_AT_ONCE = 65_536;
const PART = 1024 * 1024;

let given;
let received;
let recordId;

export function makeFile(megabytes) {
  const bytes = new Uint8Array(PART);
  const parts = Array.from({ length: megabytes }, () => {
    for (let at = 0; at < PART; at += RANDOM_AT_ONCE)
      crypto.getRandomValues(bytes.subarray(at, at + RANDOM_AT_ONCE));
    return new Blob([bytes]);
  });
  given = new Blob(parts);
}

export const writeFile = () =>
  timed(async () => {
    const reply = await dwn.records.create({ data: given });
    expectStatus(reply, 202);
    recordId = reply.record.id;
  });

export const readFile = () =>
  timed(async () => {
    const { record } = await dwn.records.read({ message: { filter: { recordId } } });
    received = await record.data.blob();
  });

const digest = async (blob, at = 0) =>
  new Uint8Array(await crypto.subtle.digest('SHA-256', await blob.slice(at, at + PART).arrayBuffer())).join();

export async function checkFile() {
  for (let at = 0; at < Math.max(given.size, received.size); at += PART) {
    if ((await digest(given, at)) !== (await digest(received, at)))
      throw new Error('The file came back changed.');
  }
  [given, received] = [];
}

/** Writes files of 1 MB. Resolves the digest of each, by its record's id. */
export async function writeFiles(count) {
  const digests = {};
  for (let written = 0; written < count; written++) {
    makeFile(1);
    await writeFile();
    digests[recordId] = await digest(given);
  }
  return digests;
}

export async function writeAttachments(count, size) {
  for (let written = 0; written < count; written++) {
    makeFile(1);
    given = given.slice(0, size);
    await writeFile();
  }
}

export async function checkFiles(digests) {
  for (const [id, expected] of Object.entries(digests)) {
    recordId = id;
    await readFile();
    if ((await digest(received)) !== expected) throw new Error('A file came back changed.');
  }
}

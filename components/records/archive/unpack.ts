import type { ZipEntry } from 'unzipit';
import * as v from 'valibot';
import { toBase64Url } from '../../../lib/base/bytes.ts';
import { hasCode, messageOf, WalletError } from '../../../lib/base/errors.ts';
import { checkDataSize } from '../../../lib/base/record-size.ts';
import { decodeTextFile, parseSavedJson } from '../../../lib/base/text-file.ts';
import type { ImportOutcome } from '../../../lib/features/records/archive.ts';
import type { WalletClient } from '../../../lib/wallet/client.ts';
import { CONTENTS, ContentsSchema, EntrySchema, FORMAT } from './format.ts';

const PIECE = 3_000_000;

export type ImportReport = Record<ImportOutcome, number> & { refused: { path: string; reason: string }[] };

const invalid = (problem: string): WalletError => new WalletError('invalidRequest', problem);

async function open(file: File) {
  const { unzipRaw } = await import('unzipit');
  const { entries } = await unzipRaw(file).catch(() => {
    throw invalid('This is not a ZIP file, or it is cut short.');
  });
  // A folder that was unpacked and zipped again has its own name before every path.
  const root = entries
    .find(({ name }) => name.split('/').at(-1) === CONTENTS)
    ?.name.slice(0, -CONTENTS.length);
  if (root === undefined) throw invalid(`This ZIP is not an export of records: it has no ${CONTENTS}.`);
  const byPath = new Map<string, ZipEntry>(entries.map((entry) => [entry.name.normalize(), entry]));

  async function read(path: string): Promise<Uint8Array> {
    const entry = byPath.get(`${root}${path}`.normalize());
    if (!entry) throw invalid(`${path} is missing from the ZIP.`);
    checkDataSize(entry.size);
    return entry.arrayBuffer().then(
      (buffer) => new Uint8Array(buffer),
      () => Promise.reject(invalid(`${path} is damaged or has a password.`)),
    );
  }

  async function readJson<Schema extends v.GenericSchema>(
    path: string,
    schema: Schema,
  ): Promise<v.InferOutput<Schema>> {
    const parsed = v.safeParse(schema, parseSavedJson(decodeTextFile(await read(path))));
    if (!parsed.success) throw invalid(`${path} is not as the wallet wrote it.`);
    return parsed.output;
  }
  return { read, readJson };
}

/** Each record is stored whole or not at all, and one that is here already is left alone. So it can be run again. */
export async function unpackRecords(
  wallet: WalletClient,
  did: string,
  file: File,
  onProgress: (progress: { done: number; total: number }) => void,
): Promise<ImportReport> {
  const { read, readJson } = await open(file);
  const contents = await readJson(CONTENTS, ContentsSchema);
  if (contents.format > FORMAT) throw invalid('This export is from a newer Bearer Wallet. Update it first.');
  if (contents.did !== did)
    throw invalid(`These records belong to ${contents.did.slice(0, 100)}. Switch to that identity first.`);

  async function add(path: string): Promise<ImportOutcome> {
    const { data: dataPath, ...signed } = await readJson(path, EntrySchema);
    let rest = dataPath ? await read(dataPath) : new Uint8Array();
    const transfer = crypto.randomUUID();
    for (; rest.length > PIECE; rest = rest.subarray(PIECE))
      await wallet.call('record.receive', { transfer, bytes: toBase64Url(rest.subarray(0, PIECE)) });
    return wallet.call('record.import', { did, transfer, bytes: toBase64Url(rest), ...signed });
  }

  const report: ImportReport = { added: 0, present: 0, deleted: 0, refused: [] };
  for (const [done, path] of contents.messages.entries()) {
    onProgress({ done, total: contents.messages.length });
    try {
      const outcome = await add(path);
      if (!path.startsWith('protocols/')) report[outcome]++;
    } catch (error) {
      if (!hasCode(error, 'invalidRequest', 'tooLarge')) throw error;
      report.refused.push({ path, reason: messageOf(error) });
    }
  }
  return report;
}

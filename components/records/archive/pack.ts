import { WalletError } from '../../../lib/base/errors.ts';
import type { WalletClient } from '../../../lib/wallet/client.ts';
import { piecesOfRecord } from '../record-data.ts';
import { CONTENTS, FORMAT } from './format.ts';
import { gather } from './gather.ts';
import { zipOf } from './zip.ts';

const jsonFile = (name: string, value: unknown) => ({ name, input: JSON.stringify(value, null, 2) });

/** Two names that differ only in case are one file on Windows and macOS. */
function uniqueNames(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = (counts.get(name.toLowerCase()) ?? 0) + 1;
    counts.set(name.toLowerCase(), count);
    // No app's name can hold a tilde.
    return count === 1 ? name : name.replace(/\.\w+$/, `~${count}$&`);
  };
}

async function* filesOf(
  wallet: WalletClient,
  did: string,
  ids: number[],
  onProgress: (done: number) => void,
) {
  const unique = uniqueNames();
  const protocols = new Set<string>();
  /** A parent or a role is made before what needs it, so the order of creation is one that an import can follow. */
  const messages: { path: string; order: string }[] = [];
  for (const [done, id] of ids.entries()) {
    onProgress(done);
    const record = await wallet.call('record.forExport', { did, id });
    if (!record)
      throw new WalletError(
        'unavailable',
        'A record changed during the export, so no file was saved. Try again.',
      );
    const { cid, message, initialWrite, fileName } = record;
    const { protocol, dateCreated, messageTimestamp } = message.descriptor;
    const content = (name: string, asStored: boolean) => ({
      name,
      input: piecesOfRecord(wallet, { did, cid, asStored }),
      lastModified: new Date(messageTimestamp),
    });
    const stem = `messages/${message.recordId}`;
    const file = fileName && `files/${unique(fileName)}`;
    const data = file && !message.encryption ? file : `${stem}.data`;
    if (file) yield content(file, false);
    if (data !== file) yield content(data, true);
    yield jsonFile(`${stem}.json`, { message, initialWrite, data, file });
    // Roles and parents from a device whose clock is ahead still come before what is nested deeper.
    messages.push({
      path: `${stem}.json`,
      order: `${String(message.contextId?.split('/').length ?? 0).padStart(2)} ${dateCreated}`,
    });
    if (protocol) protocols.add(protocol);
  }
  for (const [number, protocol] of [...protocols].entries()) {
    const message = await wallet.call('record.definition', { did, protocol });
    const path = `protocols/${number + 1}.json`;
    if (!message) continue;
    yield jsonFile(path, { message });
    messages.push({ path, order: '' });
  }
  messages.sort((first, second) => Number(first.order > second.order) - Number(first.order < second.order));
  yield jsonFile(CONTENTS, { format: FORMAT, did, messages: messages.map(({ path }) => path) });
}

/** `onProgress` may throw to stop the work. */
export function packRecords(
  wallet: WalletClient,
  did: string,
  ids: number[],
  onProgress: (done: number) => void,
): Promise<Blob> {
  return gather(zipOf(filesOf(wallet, did, ids, onProgress)));
}

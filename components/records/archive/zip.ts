// client-zip writes the ZIP64 ending only past 4 GB. A ZIP of more than 65,534 files needs it too, or its
// readers miss the rest. The layout is in sections 4.3.14 to 4.3.16 of PKWARE's APPNOTE.TXT.

type ZipFile = { name: string; lastModified?: Date } & (
  | { input: string }
  | { input: AsyncIterable<Uint8Array> }
);

const TOO_MANY = 0xffff;
const TOO_FAR = 0xffffffff;

/** What must come before the ordinary ending, if anything. */
function zip64EndingFor(ending: Uint8Array, count: number): Uint8Array | undefined {
  const given = new DataView(ending.buffer, ending.byteOffset);
  const [size, offset] = [given.getUint32(12, true), given.getUint32(16, true)];
  if (count < TOO_MANY || offset === TOO_FAR) return undefined;
  const view = new DataView(new ArrayBuffer(76));
  const set64 = (at: number, value: number): void => view.setBigUint64(at, BigInt(value), true);
  // The record: its signature, its length, two versions, two counts, and where the directory is.
  view.setUint32(0, 0x06064b50, true);
  set64(4, 44);
  for (const at of [12, 14]) view.setUint16(at, 45, true);
  for (const at of [24, 32]) set64(at, count);
  set64(40, size);
  set64(48, offset);
  // The locator: its signature, where the record is, and the number of disks.
  view.setUint32(56, 0x07064b50, true);
  set64(64, offset + size);
  view.setUint32(72, 1, true);
  return new Uint8Array(view.buffer);
}

/** The files as a ZIP, piece by piece. */
export async function* zipOf(files: AsyncIterable<ZipFile>): AsyncGenerator<Uint8Array> {
  const { makeZip } = await import('client-zip');
  let count = 0;
  async function* counted(): AsyncGenerator<ZipFile> {
    for await (const file of files) {
      count++;
      yield file;
    }
  }
  // Read here and not through a Response, which would hide the cause of a failure.
  const reader = makeZip(counted()).getReader();
  let last: Uint8Array = new Uint8Array();
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    yield last;
    last = piece.value;
  }
  yield zip64EndingFor(last, count) ?? new Uint8Array();
  yield last;
}

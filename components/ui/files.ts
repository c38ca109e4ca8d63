import { WalletError } from '../../lib/base/errors.ts';
import { formatBytes } from '../../lib/base/format.ts';
import { decodeTextFile } from '../../lib/base/text-file.ts';
import { MINUTE } from '../../lib/base/time.ts';

const IMAGE_LIMIT = 20_000_000;
const QR_SCAN_PIXELS = 1600;

function refuseLarger(file: File, limit: number): void {
  if (file.size <= limit) return;
  throw new WalletError(
    'tooLarge',
    `This file has ${formatBytes(file.size)}, and the limit is ${formatBytes(limit)}.`,
  );
}

export async function readTextFile(file: File, limit: number): Promise<string> {
  refuseLarger(file, limit);
  return decodeTextFile(new Uint8Array(await file.arrayBuffer()));
}

export async function readImageFile(file: File): Promise<ImageBitmap> {
  refuseLarger(file, IMAGE_LIMIT);
  return createImageBitmap(file).catch(() => {
    throw new WalletError('invalidRequest', 'This file is not a PNG, JPEG, GIF or WebP image.');
  });
}

/** The text of the QR code in an image. */
export async function readQrImage(file: File): Promise<string> {
  const [image, { default: scan }] = await Promise.all([readImageFile(file), import('jsqr')]);
  const scale = Math.min(1, QR_SCAN_PIXELS / Math.max(image.width, image.height));
  const [width, height] = [Math.ceil(image.width * scale), Math.ceil(image.height * scale)];
  const canvas = new OffscreenCanvas(width, height).getContext('2d') as OffscreenCanvasRenderingContext2D;
  // A transparent background would be read as black.
  canvas.fillStyle = 'white';
  canvas.fillRect(0, 0, width, height);
  canvas.drawImage(image, 0, 0, width, height);
  const code = scan(canvas.getImageData(0, 0, width, height).data, width, height);
  if (!code) throw new WalletError('invalidRequest', 'No QR code was found in this image.');
  return code.data;
}

/** Always as a download: a record that holds HTML must never open under the wallet's origin. */
export function saveFile(name: string, parts: BlobPart[]): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE);
}

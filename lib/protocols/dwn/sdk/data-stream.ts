// Stands for the engine's DataStream, without Node's streams. Record data is always whole, as bytes or
// as a Blob on disk, so a "stream" only carries it through the engine.
import { utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import type { RecordData } from '../types.ts';
import { bytesOf } from './content-ids.ts';

export type EngineStream = { content: RecordData } | AsyncIterable<Uint8Array>;

export async function contentOf(stream: EngineStream): Promise<RecordData> {
  if ('content' in stream) return stream.content;
  const chunks: BlobPart[] = [];
  for await (const chunk of stream) chunks.push(chunk as BlobPart);
  return new Blob(chunks);
}

const toBytes = async (stream: EngineStream): Promise<Uint8Array> => bytesOf(await contentOf(stream));

export const DataStream = {
  toBytes,
  toObject: async (stream: EngineStream): Promise<unknown> => JSON.parse(utf8Text(await toBytes(stream))),
  fromBytes: (content: Uint8Array): EngineStream => ({ content }),
  fromBlob: (content: Blob): EngineStream => ({ content }),
  fromObject: (value: unknown): EngineStream => ({ content: utf8Bytes(JSON.stringify(value)) }),
  duplicateDataStream: (stream: EngineStream, count: number): EngineStream[] => Array(count).fill(stream),
};

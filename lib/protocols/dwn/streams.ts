// Record data into and out of the engine. In our bundles its streams are those of sdk/data-stream.ts;
// as published they are Node's.
import { DataStream } from '@tbd54566975/dwn-sdk-js';
import { bytesOf } from './sdk/content-ids.ts';
import type { RecordData } from './types.ts';

export type EngineStream = ReturnType<typeof DataStream.fromBytes>;

export async function toStream(data: RecordData | EngineStream): Promise<EngineStream> {
  if (!(data instanceof Blob || ArrayBuffer.isView(data))) return data;
  const { fromBlob } = DataStream as { fromBlob?(blob: Blob): EngineStream };
  return data instanceof Blob && fromBlob ? fromBlob(data) : DataStream.fromBytes(await bytesOf(data));
}

export async function fromStream(stream: EngineStream): Promise<RecordData> {
  return 'content' in stream ? (stream.content as RecordData) : DataStream.toBytes(stream);
}

// The embedded store of the first release: four LevelDB databases, whose keys start with `!part!` for each
// level of partition. The layout is that of the Level stores in dwn-sdk-js 0.5.2.
import { join } from 'node:path';
import { decode } from '@ipld/dag-pb';
import { ClassicLevel } from 'classic-level';
import { decodeMessage, MissingData, type OldRow, type ReleasedStore } from './released-store.ts';

type Level = ClassicLevel<string, Buffer>;

const PARTS = ['MESSAGESTORE', 'INDEX', 'EVENTLOG', 'DATASTORE'];
const PAGE = 200;
/** How the CID of a leaf starts, whose block is plain data. Every other block lists its children. */
const RAW_CID = 'bafk';

const prefixOf = (...parts: string[]): string => parts.map((part) => `!${part}!`).join('');
/** No partition's name has a `"`, the character after `!`. */
const endOf = (prefix: string): string => `${prefix.slice(0, -1)}"`;

/** Undefined while another process has the store open: the old server, or one that is importing it. */
export async function openLevelStore(folder: string): Promise<ReleasedStore | undefined> {
  const parts: Level[] = [];
  const close = async (): Promise<void> => void (await Promise.all(parts.map((part) => part.close())));
  for (const path of PARTS.map((name) => join(folder, name))) {
    const part: Level = new ClassicLevel(path, { valueEncoding: 'buffer', createIfMissing: false });
    try {
      await part.open();
      parts.push(part);
    } catch (error) {
      await close();
      const cause = (error as Error).cause as (Error & { code?: string }) | undefined;
      if (cause?.code === 'LEVEL_LOCKED') return undefined;
      throw new Error(`The old store ${path} cannot be opened: ${cause?.message}`);
    }
  }
  const [messages, index, events, blocks] = parts as [Level, Level, Level, Level];

  async function rowsByKey(tenant: string, keys: string[]): Promise<OldRow[]> {
    const [stored, indexes] = await Promise.all([
      messages.getMany(keys.map((key) => prefixOf(tenant) + key)),
      index.getMany(keys.map((key) => prefixOf(tenant, 'index') + key)),
    ]);
    return keys.map((key, at) => ({
      key,
      ...decodeMessage(stored[at] as Buffer),
      wasCurrent: indexes[at] && JSON.parse(String(indexes[at])).isLatestBaseState,
    }));
  }

  async function* leavesOf(prefix: string, cid: string): AsyncIterable<Uint8Array> {
    const [block] = await blocks.getMany([prefix + cid]);
    if (!block) throw new MissingData();
    if (cid.startsWith(RAW_CID)) return yield block;
    let children: string[];
    try {
      children = decode(block).Links.map(({ Hash }) => String(Hash));
    } catch {
      throw new MissingData();
    }
    for (const child of children) yield* leavesOf(prefix, child);
  }

  return {
    close,
    rowsByKey,
    data: (tenant, recordId, dataCid) => leavesOf(prefixOf('data', tenant, recordId, dataCid), dataCid),

    async tenants() {
      const tenants: string[] = [];
      for (let after = ''; ; ) {
        const [key] = await messages.keys({ gt: after, limit: 1 }).all();
        if (key === undefined) return tenants;
        const tenant = key.split('!')[1] as string;
        tenants.push(tenant);
        after = endOf(prefixOf(tenant));
      }
    },

    async *rows(tenant) {
      const prefix = prefixOf(tenant);
      for (let after = prefix; ; ) {
        const keys: string[] = await messages.keys({ gt: after, lt: endOf(prefix), limit: PAGE }).all();
        if (keys.length === 0) return;
        yield* await rowsByKey(
          tenant,
          keys.map((key) => key.slice(prefix.length)),
        );
        after = keys.at(-1) as string;
      }
    },

    async log(tenant) {
      // Each key is a watermark, a NUL and a CID.
      const prefix = prefixOf(tenant, '__watermark__');
      const keys = await events.keys({ gt: prefix, lt: endOf(prefix) }).all();
      return keys.map((key) => key.slice(key.lastIndexOf('\0') + 1));
    },
  };
}

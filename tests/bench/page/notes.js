// The data of every row. Node and the page both load this.
export const PROTOCOL = {
  protocol: 'https://bench.test/notes',
  published: false,
  types: { note: { schema: 'https://bench.test/note', dataFormats: ['application/json'] } },
  structure: { note: { note: {} } },
};

export const PATH = { protocol: PROTOCOL.protocol, protocolPath: 'note' };
export const TOPICS = 10;

const JSON_BYTES = 1024;

/** 1 KB of JSON. The text is random, so that no store can compress it away. */
export function note(number) {
  const noise = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(JSON_BYTES))));
  const text = noise.slice(0, JSON_BYTES - JSON.stringify({ number, text: '' }).length);
  return {
    data: { number, text },
    message: {
      ...PATH,
      schema: PROTOCOL.types.note.schema,
      dataFormat: 'application/json',
      tags: { topic: `topic ${number % TOPICS}` },
    },
  };
}

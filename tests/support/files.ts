import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A text as a database may hold it: as UTF-8, as UTF-16, or inside base64url at any of its three offsets. */
function spellingsOf(text) {
  const inBase64 = ['', ' ', '  '].map((shift) =>
    Buffer.from(shift + text)
      .toString('base64url')
      .slice(4, -2),
  );
  return [Buffer.from(text), Buffer.from(text, 'utf16le'), ...inBase64.map((part) => Buffer.from(part))];
}

function contentOf(path) {
  try {
    return readFileSync(path);
  } catch (error) {
    // A folder, a link to nothing, or a file that a running program has just removed.
    if (['EISDIR', 'ENOENT', 'ENXIO'].includes(error.code)) return Buffer.alloc(0);
    throw error;
  }
}

/** Each file under the folder that holds one of the texts, with that text. */
export function filesHolding(folder, texts) {
  return readdirSync(folder, { recursive: true }).flatMap((name) => {
    const content = contentOf(join(folder, name));
    return texts
      .filter((text) => spellingsOf(text).some((bytes) => content.includes(bytes)))
      .map((text) => `${name}: ${text}`);
  });
}

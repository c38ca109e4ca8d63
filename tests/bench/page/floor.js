import { note } from './notes.js';
import { timed } from './records.js';

const event = (target, name) =>
  new Promise((resolve, reject) => {
    target.addEventListener(name, resolve);
    target.addEventListener('error', () => reject(target.error));
  });

/** The times of a WebCrypto sign and verify and one IndexedDB put, with no index. */
export async function floor(count, durability) {
  const keys = await crypto.subtle.generateKey('Ed25519', false, ['sign', 'verify']);
  const opening = indexedDB.open('floor');
  opening.onupgradeneeded = () => opening.result.createObjectStore('notes', { autoIncrement: true });
  await event(opening, 'success');
  const times = [];
  for (let number = 0; number < count; number++) {
    const bytes = new TextEncoder().encode(JSON.stringify(note(number).data));
    const time = await timed(async () => {
      const signature = await crypto.subtle.sign('Ed25519', keys.privateKey, bytes);
      if (!(await crypto.subtle.verify('Ed25519', keys.publicKey, signature, bytes)))
        throw new Error('The signature does not verify.');
      const transaction = opening.result.transaction('notes', 'readwrite', { durability });
      transaction.objectStore('notes').put({ bytes, signature });
      await event(transaction, 'complete');
    });
    times.push(time);
  }
  return times;
}

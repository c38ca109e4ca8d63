// Lets the worker read a file that the user chose in a page. The extension's ports carry only text, while a
// channel between its own pages and its worker carries a reference to the file, and none of its bytes.
import { WalletError } from './errors.ts';
import { SECOND } from './time.ts';

const PATIENCE = 20 * SECOND;

/** The file can be taken by the name that `work` gets, until that ends. */
export async function whileOffered<Result>(
  file: Blob,
  work: (name: string) => Promise<Result>,
): Promise<Result> {
  const channel = new BroadcastChannel(crypto.randomUUID());
  channel.onmessage = () => channel.postMessage(file);
  return work(channel.name).finally(() => channel.close());
}

export function takeOfferedFile(name: string): Promise<Blob> {
  const channel = new BroadcastChannel(name);
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Blob>((resolve, reject) => {
    const problem = 'The file did not reach the wallet. Open the wallet in an ordinary tab, and try again.';
    timer = setTimeout(() => reject(new WalletError('unavailable', problem)), PATIENCE);
    channel.onmessage = ({ data }) => data instanceof Blob && resolve(data);
    channel.postMessage('send');
  }).finally(() => {
    clearTimeout(timer);
    channel.close();
  });
}

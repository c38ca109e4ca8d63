/** The code and message that a call rejects with, or `resolved`. */
window.outcomeOf = (promise) =>
  promise.then(
    () => 'resolved',
    (error) => `${error instanceof Error && error.code}: ${error.message}`,
  );

window.codeOf = async (promise) => (await outcomeOf(promise)).split(':')[0];

/** Collects what arrives through `push`. `first(n)` waits for n items. */
window.inbox = () => {
  const items = [];
  let onItem = () => {};
  return {
    items,
    push(item) {
      items.push(item);
      onItem();
    },
    first: (count) =>
      new Promise((resolve) => {
        onItem = () => items.length >= count && resolve(items.slice(0, count));
        onItem();
      }),
  };
};

window.randomBytes = (size) => {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
  return bytes;
};

window.digestOf = async (bytes) => new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).join();

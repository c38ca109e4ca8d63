// A site that calls a wallet, and a user who approves what it asks for.

export const callFrom = (origin, more) => ({
  origin,
  ...{ tabId: 1, frameId: 0, mayPrompt: true, hasGesture: true, requestId: crypto.randomUUID() },
  signal: new AbortController().signal,
  madeAt: Date.now() * 1000,
  emit() {},
  ...more,
});

export const connect = (device, did, origin, asking) =>
  device.inside(async ({ site, connections, prompts, tasks }) => {
    if (await connections.find(origin)) return;
    let isOver = false;
    const connecting = site('connect', asking, callFrom(origin));
    const end = () => (isOver = true);
    connecting.then(end, end);
    while (!isOver && !tasks.signal.aborted) {
      const prompt = (await prompts.list()).find((open) => open.origin === origin);
      const answer = {
        identity: { did },
        grants: prompt?.details.grants,
        mayPublish: false,
        duration: 'forever',
      };
      if (prompt) return prompts.approve(prompt.id, answer).then(() => connecting);
      await new Promise(setImmediate);
    }
    await connecting;
  });

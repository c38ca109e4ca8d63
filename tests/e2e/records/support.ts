/** A page of `site`, connected to the wallet with a grant for one protocol. */
export async function connectedPage(wallet, site, protocolDefinition) {
  const app = await wallet.context.newPage();
  await app.goto(site.url);
  await app.getByRole('button').click();
  await Promise.all([
    app.evaluate((request) => web5.connect({ permissionRequests: [request] }), { protocolDefinition }),
    wallet.approve(),
  ]);
  return app;
}

/** Calls the background from a wallet page, as the screens do. */
export function callWallet(page, method, input) {
  return page.evaluate(
    (request) =>
      new Promise((resolve, reject) => {
        const port = chrome.runtime.connect({ name: 'wallet' });
        port.onMessage.addListener(({ id, result, error }) => {
          if (id !== request.id) return;
          port.disconnect();
          if (error) reject(new Error(error.message));
          else resolve(result);
        });
        port.postMessage(request);
      }),
    { id: 1, method, input },
  );
}

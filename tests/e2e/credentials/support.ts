export const button = (page, name) => page.getByRole('button', { name });

/** Opens the Send screen at the details of the offer that `label` names. */
export async function openOffer(wallet, query, label) {
  const wish = new URLSearchParams({ amount: '25', payinCurrency: 'USD', ...query });
  const page = await wallet.dashboard(`/send?${wish}`);
  await button(page, label).click();
  return page;
}

export const lastRfqAt = (pfi) => pfi.received.findLast(({ metadata }) => metadata.kind === 'rfq');

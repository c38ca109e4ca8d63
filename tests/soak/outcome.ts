import assert from 'node:assert/strict';

function assertHolds(holder, held, texts) {
  const differences = Object.keys({ ...held, ...texts })
    .filter((id) => held[id] !== texts[id])
    .map((id) => `${id.slice(-6)} says ${held[id] ?? 'nothing'}, not ${texts[id] ?? 'nothing'}`);
  assert.ok(differences.length === 0, `On ${holder}, unlike on wallet 0, ${differences.join('; ')}.`);
}

/** Throws unless every wallet and server holds what the acknowledged changes add up to. Resolves the run's figures. */
export async function checkOutcome({ wallets, serverTexts, writes, deletes, requests, wasStoredByServe }) {
  const undeleted = writes.filter(({ id }) => !deletes.some((deletion) => deletion.id === id));
  const newestTime = (id) =>
    undeleted
      .flatMap((write) => (write.id === id ? write.time : []))
      .sort()
      .at(-1);
  const [texts, ...others] = await Promise.all(wallets.map((wallet) => wallet.texts()));
  for (const [index, held] of others.entries()) assertHolds(`wallet ${index + 1}`, held, texts);
  assert.deepEqual(Object.keys(texts).sort(), [...new Set(undeleted.map(({ id }) => id))].sort());
  for (const [id, text] of Object.entries(texts)) {
    // Two edits can carry one time, and then either may win.
    const winners = undeleted.filter((write) => write.id === id && write.time === newestTime(id));
    assert.ok(
      winners.some((write) => write.text === text),
      `${id} says ${text}, not ${winners[0].text}.`,
    );
  }

  // An edit may be gone only if a user saw it and replaced it.
  const [lostTexts, replacedTexts] = [[], []];
  for (const wallet of wallets) {
    lostTexts.push(...(await wallet.lostTexts()));
    replacedTexts.push(await wallet.replacedTexts());
  }
  const reachedServer = ({ id, time }) =>
    wasStoredByServe?.({ id, time }) ||
    requests.some(
      ({ message, status }) =>
        status === 202 && message.recordId === id && message.descriptor.messageTimestamp === time,
    );
  const losers = writes.filter(
    ({ id, text }) => texts[id] !== text && ![...writes, ...deletes].some(({ base }) => base === text),
  );
  const unflagged = losers.filter(({ text }) => !lostTexts.includes(text));
  for (const write of unflagged) {
    assert.ok(replacedTexts[write.wallet].includes(write.text), `${write.text} is lost without trace.`);
    assert.ok(reachedServer(write), `${write.text} reached no server, and is not shown as a conflict.`);
  }
  // Last, so that a failure here says that the wallets are right.
  for (const [index, held] of (await serverTexts()).entries()) assertHolds(`server ${index}`, held, texts);

  return {
    writes: writes.length,
    deletes: deletes.length,
    requests: requests.length,
    faults: requests.filter(({ fault }) => fault).length,
    losersShownAsConflicts: losers.length - unflagged.length,
    losersAmongReplacedVersions: unflagged.length,
    replacedVersions: replacedTexts.flat().length,
  };
}

// A call's arguments for the developer's log. Only what is named here is shown, so that a new method
// cannot leak by default.

const LONGEST = 700;
const LONGEST_VALUE = 120;
const MOST_MEMBERS = 24;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const OPENED = words(`message messageParams messageOptions rawMessage descriptor filter pagination tags
  definition protocolDefinition permissionRequests permissions dateCreated dateUpdated datePublished`);

const SHOWN =
  words(`author target from to remote store signAsOwner encrypt messageType messageCid interface method
  recordId protocol protocolPath protocolRole parentId parentContextId contextId schema recipient dataFormat
  dataSize dateCreated dateUpdated datePublished dateModified messageTimestamp published prune dateSort limit
  displayName silent permissions did didUri pfiDid payinCurrency payoutCurrency`);

function describe(value: unknown, name: string, isTag = false): string {
  if (value === null) return 'null';
  if (typeof value !== 'object') {
    if (isTag || !SHOWN.has(name)) return `<${typeof value}>`;
    return JSON.stringify(typeof value === 'string' ? cut(value, LONGEST_VALUE) : value);
  }
  if (isTag || (name !== '' && !OPENED.has(name))) return Array.isArray(value) ? '[…]' : '{…}';
  const entries = Object.entries(value);
  const members = entries
    .slice(0, MOST_MEMBERS)
    .map(([key, member]) =>
      Array.isArray(value)
        ? describe(member, name)
        : `${cut(key, 40)}: ${describe(member, key || '?', name === 'tags')}`,
    );
  if (entries.length > MOST_MEMBERS) members.push('…');
  return Array.isArray(value) ? `[${members.join(', ')}]` : `{${members.join(', ')}}`;
}

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;

/** `input` must have passed the limits on size and depth. Without one, it did not. */
export function describeInput(input: unknown, dataSize?: number): string {
  const text = input === undefined ? '(not readable)' : cut(describe(input, ''), LONGEST);
  return dataSize === undefined ? text : `${text} with ${dataSize} bytes of data`;
}

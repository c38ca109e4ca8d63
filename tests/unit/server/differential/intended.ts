// Every way in which our replies differ from the published server's on purpose. Where one applies,
// `expected` turns their reply into the one that we must give.
const kindOf = ({ message: { descriptor } }) => descriptor.interface + descriptor.method;

export const INTENDED = [
  {
    difference: 'The value in a cursor of the log is a number. Clients only hand it back.',
    expected: ({ request, theirs, ours }) =>
      kindOf(request) === 'MessagesQuery' && theirs.cursor && Number.isSafeInteger(ours.cursor?.value)
        ? { ...theirs, cursor: { ...theirs.cursor, value: ours.cursor.value } }
        : undefined,
  },
  {
    difference: 'Data longer than its message says is not read to its end, so the refusal names another CID.',
    expected({ request: { message, data }, theirs, ours }) {
      const isMismatch = ({ status }) => status.detail?.startsWith('RecordsWriteDataCidMismatch');
      return data?.length > message.descriptor.dataSize && isMismatch(theirs) && isMismatch(ours)
        ? { ...theirs, status: { ...theirs.status, detail: ours.status.detail } }
        : undefined;
    },
  },
];

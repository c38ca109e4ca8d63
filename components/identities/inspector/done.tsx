/** Always in the page, because screen readers announce only changes to a status that is already there. */
export function Done({ when, children }: { when: boolean; children: string }) {
  return (
    <span role="status" className="text-sm text-success">
      {when && children}
    </span>
  );
}

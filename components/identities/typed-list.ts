/** Items as people type them: one a line, or parted by spaces, with or without commas or semicolons. */
export function splitTypedList(text: string): string[] {
  return text.split(/[\s,;]+/).filter(Boolean);
}

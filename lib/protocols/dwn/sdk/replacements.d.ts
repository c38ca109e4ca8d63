export function engineFile(path: string): string;
export function replacementFor(source: string, importer?: string): string | null;
export function compiledAnew(path: string): Promise<string | null>;

/** Finds and reads the files that a net imports. */
import { readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import iconv from 'iconv-lite';
import type { ImportReader } from '../language/imports.js';
import { decodeWith } from './encoding.js';
import { UsageError } from './errors.js';
import { largestFile, failure } from './files.js';

/** The one name of a file, given its path or its URL. What is in no folder, such as an unsaved text, keeps the name it has. */
export function canonical(file: string): string {
  if (/^(?!file:)\w\w+:/.test(file)) return file;
  const whole = path.resolve(file.startsWith('file:') ? fileURLToPath(file) : file);
  try {
    return realpathSync.native(whole);
  } catch {
    return whole;
  }
}

export const urlOf = (file: string): string => (path.isAbsolute(file) ? pathToFileURL(file).href : file);

/** `edited` gives the text of a file as an editor has it. It hears of every file that is asked for. */
export function importReader(edited?: (file: string) => string | undefined): ImportReader {
  return (written, from) => {
    if (!path.isAbsolute(from)) return 'Save this file first: an import is looked for beside it.';
    const file = canonical(path.resolve(path.dirname(from), written.replaceAll('\\', '/')));
    try {
      const text = edited?.(file);
      if (text !== undefined) return { file, text };
      const found = statSync(file);
      if (!found.isFile() || found.size > largestFile) throw new Error(found.isFile() ? 'it is larger than 256 MB' : 'it is not a file');
      return { file, text: decodeWith(iconv, readFileSync(file), written).text };
    } catch (error) {
      return (error instanceof UsageError ? error : failure('read', written, error)).message;
    }
  };
}

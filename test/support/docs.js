import { readFileSync } from 'node:fs';
import { packagePath } from '../../dist/base/package-path.js';

/** The fenced blocks of a page. One whose first line is a comment with a file name is that file. */
export function codeBlocks(page) {
  const blocks = readFileSync(packagePath(`docs/${page}.md`), 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms);
  return [...blocks].map(([, language, text]) => ({
    language,
    text,
    file: /^(?:\/\/|#) (\S+\.\w+)\n/.exec(text)?.[1],
  }));
}

import { dirname, relative, resolve, sep } from 'node:path';

export interface CodeFile {
  readonly path: string;
  readonly sha256: string;
  /** Each imported file's place in the list, by style and specifier, as in `require ./util`. */
  readonly imports: Readonly<Record<string, number>>;
}

/** A user's module, first, and every file that it loads. The digest is of their contents alone. */
export interface CodeSource {
  readonly sha256: string;
  readonly files: readonly CodeFile[];
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (paths.some((path) => relative(folder, path).startsWith(`..${sep}`))) folder = dirname(folder);
  return folder;
}

/** The files' paths from the folder that holds them all. */
export function portablePaths(files: readonly CodeFile[]): string[] {
  const folder = commonFolder(files.map(({ path }) => path));
  return files.map(({ path }) => relative(folder, path).replaceAll(sep, '/'));
}

/** Where files with portable paths go in a folder. They may have come from another machine, so none may leave it. */
export function pathsWithin(folder: string, files: readonly CodeFile[]): string[] {
  const paths = files.map(({ path }) => resolve(folder, path));
  if (paths.some((path) => !path.startsWith(resolve(folder) + sep)))
    throw new Error('a file of the policy or the driver lies outside its folder');
  return paths;
}

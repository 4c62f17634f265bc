import { readFileSync, statSync } from 'node:fs';
import { digestOf } from '../../base/files/digest.js';
import type { CodeFile, CodeSource } from './source.js';

export type LoadStyle = 'import' | 'require';

/** A file of a user's code is not what the study started with. */
export class CodeChanged extends Error {}

/** Git may have changed the line ends of a text, which changes no result. */
function contentDigest(bytes: Buffer): string {
  const plain = bytes.includes(0) ? bytes : Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  return digestOf(plain).toString('hex');
}

/** Records which files a policy part or a driver really loads. Given an earlier record, it holds the code to the same files. */
export class LoadRecord {
  /** Whether the code may have read something that the earlier record lacks, so that a cache key from it is incomplete. */
  hasStrayed = false;
  private readonly digests = new Map<string, string>();
  /** The resolved paths, by importer, and then by style and specifier. */
  private readonly imports = new Map<string, Map<string, string>>();

  constructor(private readonly earlier?: CodeSource) {
    for (const { path, sha256, imports } of earlier?.files ?? []) {
      this.digests.set(path, sha256);
      const files = earlier?.files ?? [];
      this.imports.set(path, new Map(Object.entries(imports).map(([key, index]) => [key, files[index].path])));
    }
  }

  /** A queue's worker has the files but not the folders and manifests around them, so it resolves from here. */
  resolved(importer: string, specifier: string, style: LoadStyle, resolve: () => string): string {
    const own = this.imports.get(importer) ?? new Map<string, string>();
    const key = `${style} ${specifier}`;
    const path = own.get(key) ?? resolve();
    this.imports.set(importer, own.set(key, path));
    return path;
  }

  read(path: string): string {
    return this.bytesOf(path).toString();
  }

  bytesOf(path: string): Buffer {
    const bytes = readFileSync(path);
    if (!this.note(path, bytes)) throw new CodeChanged(`${path} changed while the study ran; run it again`);
    return bytes;
  }

  /** Code may read a file that it writes itself, so a change here only keeps the run out of the cache. */
  noteData(path: string): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!(stats?.isFile() && stats.size > 0 && this.note(path, readFileSync(path)))) this.hasStrayed = true;
  }

  /** The source: the module first, then its imports breadth first, and then its data. */
  sourceOf(path: string): CodeSource {
    const paths = new Set([path]);
    for (const importer of paths)
      for (const imported of this.imports.get(importer)?.values() ?? [])
        if (this.digests.has(imported)) paths.add(imported);
    const ordered = [...new Set([...paths, ...this.digests.keys()])];
    const indices = new Map(ordered.map((one, index) => [one, index]));
    const files = ordered.map((one): CodeFile => {
      const imports = [...(this.imports.get(one) ?? [])].filter(([, imported]) => indices.has(imported));
      return {
        path: one,
        sha256: this.digests.get(one) as string,
        imports: Object.fromEntries(imports.map(([key, imported]) => [key, indices.get(imported) as number])),
      };
    });
    const sha256 = digestOf(Buffer.from(files.map((file) => file.sha256).join(''), 'hex')).toString('hex');
    return { sha256, files };
  }

  /** Records a file's digest. Returns false if the file was known with other contents. */
  private note(path: string, bytes: Buffer): boolean {
    const [known, digest] = [this.digests.get(path), contentDigest(bytes)];
    if (known !== undefined) return known === digest;
    this.digests.set(path, digest);
    if (this.earlier) this.hasStrayed = true;
    return true;
  }
}

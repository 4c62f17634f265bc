/** WASI for a guest that must give the same operations every time, and must see nothing of the host. */

import {
  ConsoleStdout,
  Directory,
  wasi as defs,
  File,
  type Inode,
  OpenFile,
  PreopenDirectory,
  WASI,
  WASIProcExit,
} from '@bjorn3/browser_wasi_shim';
import { InputError } from '../../base/errors.js';
import { steadyImports } from './steady-imports.js';

export interface SandboxContents {
  /** The guest's arguments, the first of which is the program's name. */
  readonly args: readonly string[];
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export interface Sandbox {
  readonly imports: WebAssembly.ModuleImports;
  attach(instance: WebAssembly.Instance): void;
  /** The guest's memory. It may grow during any call, so take this view anew after each. */
  memory(): DataView;
  /** Returns the exit status, which is 0 if `run` returns. */
  untilExit(run: () => void): number;
  /** The end of what the guest wrote to standard error, as a clause for a message. */
  lastWords(): string;
}

const KEPT_ERROR_CHARACTERS = 300;
const MAX_FILE_BYTES = 1 << 30;

function directoryOf(files: SandboxContents['files']): Map<string, Inode> {
  const root = new Map<string, Inode>();
  const folders = new Map<string, Map<string, Uint8Array>>();
  for (const [path, contents] of files) {
    const [name, ...rest] = path.split('/');
    if (rest.length === 0) root.set(name, new File(contents));
    else folders.set(name, (folders.get(name) ?? new Map()).set(rest.join('/'), contents));
  }
  for (const [name, inner] of folders) root.set(name, new Directory(directoryOf(inner)));
  return root;
}

/** The shim copies a whole file for each write that lengthens it, so lengthen it here, into spare room. */
function makeRoom({ file, file_pos: position }: OpenFile, bytes: number): void {
  const length = Number(position) + bytes;
  if (length <= file.data.length) return;
  if (length > MAX_FILE_BYTES)
    throw new InputError('it wrote a file of over 1 GiB; have it write less, or to standard output');
  if (length > file.data.buffer.byteLength) {
    const grown = new Uint8Array(2 * length);
    grown.set(file.data);
    file.data = grown;
  }
  file.data = new Uint8Array(file.data.buffer, 0, length);
}

export function createSandbox({ args, files }: SandboxContents): Sandbox {
  let errorText = '';
  const stderr = new ConsoleStdout((bytes) => {
    errorText = (errorText + new TextDecoder().decode(bytes)).slice(-KEPT_ERROR_CHARACTERS);
  });
  const descriptors = [
    new OpenFile(new File([])),
    new ConsoleStdout(() => {}),
    stderr,
    new PreopenDirectory('.', directoryOf(files)),
  ];
  const wasi = new WASI([...args], [], descriptors, { debug: false });
  const memory = (): DataView => {
    const { memory: exported } = wasi.inst.exports;
    if (!exported)
      throw new InputError(
        'it calls an import that needs its memory, but does not export its memory; export it as "memory"',
      );
    return new DataView(exported.buffer);
  };

  const imports = {
    ...wasi.wasiImport,
    ...steadyImports(memory),
    // The shim counts characters, which is too few bytes for an accented argument.
    args_sizes_get(countAddress: number, bytesAddress: number): number {
      memory().setUint32(countAddress, args.length, true);
      memory().setUint32(bytesAddress, Buffer.byteLength(`${args.join('\0')}\0`), true);
      return defs.ERRNO_SUCCESS;
    },
    fd_write(descriptor: number, vectorsAddress: number, vectors: number, writtenAddress: number): unknown {
      const target = wasi.fds[descriptor];
      const lengths = defs.Ciovec.read_bytes_array(memory(), vectorsAddress, vectors).map((vector) => vector.buf_len);
      if (target instanceof OpenFile)
        makeRoom(
          target,
          lengths.reduce((sum, length) => sum + length, 0),
        );
      return wasi.wasiImport.fd_write(descriptor, vectorsAddress, vectors, writtenAddress);
    },
  };

  return {
    imports,
    memory,
    attach(instance): void {
      wasi.inst = instance as unknown as WASI['inst'];
    },
    untilExit(run): number {
      try {
        run();
        return 0;
      } catch (error) {
        if (error instanceof WASIProcExit) return error.code;
        // The shim throws bare text for signals and sockets.
        throw typeof error === 'string' ? new WebAssembly.RuntimeError(error) : error;
      }
    },
    lastWords: () => (errorText.trim() ? ` after writing "${errorText.trim()}"` : ''),
  };
}

// The package's index leaves out TypeKind. The version is pinned, so this path is stable.
export * from 'wasmparser/dist/cjs/WasmParser.js';

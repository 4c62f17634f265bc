/** Makes what ships beside the compiled code: the script of report.html, TypeBox as one file, and the JSON Schemas. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { editorSchemas } from '../dist/study/request/editor-schemas.js';

await build({
  entryPoints: ['src/report/page/main.ts'],
  outfile: 'dist/report/page/bundle.js',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: '/* With parts of d3-array, Copyright Mike Bostock, under the ISC licence. */' },
});

await build({
  entryPoints: ['src/base/settings/typebox.ts'],
  outfile: 'dist/base/settings/typebox.js',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: '/* TypeBox, Copyright Haydn Paterson, under the MIT licence. */' },
});

mkdirSync('schemas', { recursive: true });
for (const [name, schema] of Object.entries(editorSchemas())) {
  writeFileSync(`schemas/${name}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
}

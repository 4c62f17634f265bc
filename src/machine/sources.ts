/** Where a description's values come from. */

import type { Static } from 'typebox';
import { record } from '../base/settings/schema-parts.js';
import Type from '../base/settings/typebox.js';

const SourceSchema = record({
  source: Type.String({ description: 'A document or a measurement, or why the values were chosen.' }),
  settings: Type.Array(Type.String(), { description: 'The settings that it gives, such as l2.sizeKiB or all of l2.' }),
  isUnverified: Type.Optional(Type.Boolean({ description: 'The values were not read from a source.' })),
});

export const SourcesSchema = Type.Array(SourceSchema, {
  description: 'Where the values come from. It changes no result.',
});

export type Source = Static<typeof SourceSchema>;

/** `settings` are separated by spaces. */
export function cited(source: string, settings: string): Source {
  return { source, settings: settings.split(' ') };
}

export function unverified(source: string, settings: string): Source {
  return { ...cited(source, settings), isUnverified: true };
}

export function unverifiedSettings({ sources = [] }: { readonly sources?: readonly Source[] }): string[] {
  return sources.flatMap(({ settings, isUnverified }) => (isUnverified ? settings : []));
}

/** Building blocks of the schemas, from which the TypeScript types are derived too. */

import Type from './typebox.js';

/** An object that refuses keys it does not know, so that a misspelling never passes in silence. */
export function record<Properties extends Type.TProperties>(properties: Properties): Type.TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false });
}

export function count(description: string, minimum: number, maximum: number): Type.TInteger {
  return Type.Integer({ description, minimum, maximum });
}

export function amount(description: string): Type.TNumber {
  return Type.Number({ description, minimum: 0 });
}

export function positive(description: string, maximum: number): Type.TNumber {
  return Type.Number({ description, exclusiveMinimum: 0, maximum });
}

/** Lets a number in `unit` also be written as text with any unit of its kind: `1.2GHz` for 1200 MHz. */
export function inUnit<Schema extends Type.TNumber | Type.TInteger>(unit: string, schema: Schema): Schema {
  return { ...schema, unit };
}

export function name(): Type.TString {
  return Type.String({ description: 'What results and reports call it.', minLength: 1, maxLength: 100 });
}

/** Lets a setting be written under a second name. Results keep the first, which programs read. */
export function alias<Schema extends Type.TSchema>(otherName: string, schema: Schema): Schema {
  return { ...schema, alias: otherName };
}

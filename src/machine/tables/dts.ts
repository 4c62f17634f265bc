/** Parses a device tree's source, as it is written or as dtc prints it. Includes and macros are not followed. */

import { InputError } from '../../base/errors.js';
import { lineAt } from '../../base/files/text.js';

export const WHOLE_TREE = "give the board's whole tree, from dtc -I fs /proc/device-tree, or its energy_model";

export interface DtsNode {
  readonly name: string;
  /** Where the node starts in the text. */
  readonly offset: number;
  /** Each value as it is written. */
  readonly properties: Map<string, string>;
  readonly children: Map<string, DtsNode>;
}

export interface DeviceTree {
  readonly nodes: readonly DtsNode[];
  /** The node that `&label` or a phandle refers to. */
  find(reference: string): DtsNode | undefined;
  placeOf(node: DtsNode): string;
  /** A property's cells, of which a missing one has none. */
  numbersIn(node: DtsNode, property: string): number[];
}

const NOT_CODE =
  /"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#[ \t]*(?:include|define|undef|if|ifn?def|else|endif|\d+)\b(?:.*\\\n)*.*|\/include\/.*/gm;
const STATEMENT = /((?:"(?:[^"\\\n]|\\.)*"|&\{[^}]*\}|[^{};"])*)([{};])/y;

const ESCAPES: Readonly<Record<string, number>> = {
  '\\0': 0,
  '\\a': 7,
  '\\b': 8,
  '\\t': 9,
  '\\n': 10,
  '\\v': 11,
  '\\f': 12,
  '\\r': 13,
};

function* descendantsOf(node: DtsNode): Generator<DtsNode> {
  for (const child of node.children.values()) {
    yield child;
    yield* descendantsOf(child);
  }
}

export function parseDts(path: string, source: string): DeviceTree {
  const text = source.replace(NOT_CODE, (found) => (found.startsWith('"') ? found : found.replace(/[^\n]/g, ' ')));
  const root: DtsNode = { name: '', offset: 0, properties: new Map(), children: new Map() };
  const labels = new Map<string, DtsNode>();
  const deleted = new Set<DtsNode | undefined>();
  const open = [root];
  const refuse = (offset: number, fault: string): never => {
    throw new InputError(`${path}:${lineAt(text, offset)}: ${fault}; give whole nodes of the device tree`);
  };
  STATEMENT.lastIndex = 0;
  for (let found = STATEMENT.exec(text); found; found = STATEMENT.exec(text)) {
    const [statement, parent] = [found[1].trim(), open[open.length - 1]];
    const offset = found.index + found[1].length;
    if (found[2] === '}') {
      if (open.pop() === root) refuse(offset, 'this brace closes nothing');
    } else if (found[2] === '{') {
      const own = statement.split(':').map((word) => word.trim());
      const name = (own.pop() as string).replace(/^\/[a-z-]+\/\s*/, '');
      // A node that is written twice is one node.
      const node = labels.get(name) ??
        parent.children.get(name) ?? { name, offset, properties: new Map(), children: new Map() };
      if (!labels.has(name)) parent.children.set(name, node);
      for (const label of name.startsWith('&') ? [...own, name.slice(1)] : own) labels.set(`&${label}`, node);
      if (open.push(node) > 64) refuse(offset, 'nodes nest over 64 deep');
    } else {
      const [, directive, name, value] = /^(\/[a-z-]+\/)?\s*([^=\s]*)\s*=?([\s\S]*)$/.exec(
        statement,
      ) as RegExpExecArray;
      if (directive === '/delete-property/') parent.properties.delete(name);
      else if (directive === '/delete-node/') deleted.add(labels.get(name) ?? parent.children.get(name));
      else if (!directive && name !== '') parent.properties.set(name, value.trim());
      for (const { children } of directive === '/delete-node/' ? [root, ...descendantsOf(root)] : [])
        for (const [key, child] of children) if (deleted.has(child)) children.delete(key);
    }
  }
  if (open.length > 1) refuse(open[open.length - 1].offset, 'this node is never closed');
  const nodes = [...descendantsOf(root)];
  const byPhandle = new Map(
    nodes.map((node) => [
      Number(cellsIn(node.properties.get('phandle') ?? node.properties.get('linux,phandle'))[0]),
      node,
    ]),
  );
  byPhandle.delete(Number.NaN);
  const placeOf = ({ offset }: DtsNode): string => `${path}:${lineAt(text, offset)}`;
  return {
    nodes,
    placeOf,
    find: (reference) => labels.get(reference) ?? byPhandle.get(Number(reference)),
    numbersIn: (node, property) =>
      cellsIn(node.properties.get(property)).map((cell) => {
        const value = Number(cell.replace(/^\((.*)\)$/, '$1').replace(/U?L*$/, ''));
        if (value >= 0) return value;
        throw new InputError(`${placeOf(node)}: ${property} has ${cell}, which is not a plain number; ${WHOLE_TREE}`);
      }),
  };
}

export function isEnabled({ properties }: DtsNode): boolean {
  return !/disabled|fail/.test(properties.get('status') ?? '');
}

/** A string's bytes, with the zero that ends it. dtc writes a zero byte as \0 even before a digit, and never in octal. */
function bytesOf(quoted: string): number[] {
  const characters = quoted.slice(1, -1).match(/\\x[\da-f]{1,2}|\\?./gi) ?? [];
  const byteOf = (text: string): number =>
    text.length > 2 ? Number.parseInt(text.slice(2), 16) : (ESCAPES[text] ?? text.charCodeAt(text.length - 1));
  return [...characters.map(byteOf), 0];
}

/**
 * The cells of a value that holds numbers. A compiled tree has no types, so dtc prints a number whose bytes look like
 * text as a string: 800000 is "\0\f5", or "", "\f5".
 */
export function cellsIn(value = ''): string[] {
  const pieces = value.match(/"(?:[^"\\]|\\.)*"|<[^>]*>|\[[^\]]*\]/g) ?? [];
  if (pieces.every((piece) => piece.startsWith('<')))
    return pieces.flatMap((piece) => piece.slice(1, -1).match(/\([^)]*\)|\S+/g) ?? []);
  const bytes = Buffer.concat(
    pieces.map((piece) =>
      piece.startsWith('"') ? Buffer.from(bytesOf(piece)) : Buffer.from(piece.replace(/\W/g, ''), 'hex'),
    ),
  );
  // A number in quotes, as in "1000000", is passed on to be refused.
  if (bytes.length % 4 !== 0 || pieces.some((piece) => /^(<|"\d{4,}"$)/.test(piece))) return [value];
  return Array.from({ length: bytes.length / 4 }, (_, at) => `${bytes.readUInt32BE(4 * at)}`);
}

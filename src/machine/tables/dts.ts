/** Parses a device tree's source, as it is written or as dtc prints it. Includes and macros are not followed. */

import { InputError } from '../../base/errors.js';
import { lineAt } from '../../base/files/text.js';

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
}

const NOT_CODE =
  /"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#[ \t]*(?:include|define|undef|if|ifn?def|else|endif|\d+)\b(?:.*\\\n)*.*|\/include\/.*/gm;
const STATEMENT = /((?:"(?:[^"\\\n]|\\.)*"|&\{[^}]*\}|[^{};"])*)([{};])/y;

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
  const phandleOf = ({ properties }: DtsNode): number => Number(cellsIn(properties.get('phandle'))[0]);
  return {
    nodes,
    find: (reference) => labels.get(reference) ?? nodes.find((node) => phandleOf(node) === Number(reference)),
  };
}

/** The words between a value's angle brackets. */
export function cellsIn(value = ''): string[] {
  return [...value.matchAll(/<([^>]*)>/g)].flatMap(([, cells]) => cells.match(/\([^)]*\)|\S+/g) ?? []);
}

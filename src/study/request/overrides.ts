import { InputError, withPlace } from '../../base/errors.js';
import { flagLayer, type Layer, type Settings } from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { MAX_NESTING } from '../../base/settings/yaml-limits.js';
import { DeviceSchema } from '../../machine/devices/schema.js';
import { MachineSchema } from '../../machine/schema.js';
import { StudyFileSchema } from '../../results/config/study.js';

/** One `--set PATH=VALUE`. */
export interface Override {
  readonly flag: string;
  readonly path: readonly string[];
  readonly value: unknown;
}

const ROOTS = [...Object.keys(StudyFileSchema.properties), 'workload'];

/** Numbers, lists and objects are written as in JSON; anything else is text. */
function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return levels < 0;
  return levels <= 0 || Object.values(value).some((inner) => nestsDeeper(inner, levels - 1));
}

export function parseOverride(text: string): Override {
  const flag = `--set ${text}`;
  return withPlace(flag, () => {
    const [, dotted, value] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
    if (dotted === undefined) throw new InputError('write PATH=VALUE, as in machine.window.entries=64');
    const path = dotted.split('.');
    if (!ROOTS.includes(path[0])) {
      if (Object.hasOwn(MachineSchema.properties, path[0]))
        throw new InputError(`unknown key; did you mean "machine.${dotted}"?`);
      if (Object.hasOwn(DeviceSchema.properties, path[0]))
        throw new InputError(`unknown key; did you mean "device.${dotted}"?`);
      throw new InputError(unknownName('key', path[0], ROOTS));
    }
    const parsed = parseValue(value.trim());
    if (nestsDeeper(parsed, MAX_NESTING - path.length))
      throw new InputError(`it nests over ${MAX_NESTING} deep; give a flatter value`);
    return { flag, path, value: parsed };
  });
}

/** The override as a layer, leaving out the first `depth` keys of its path. */
export function overrideLayer({ flag, path, value }: Override, depth: number): Layer {
  if (path.length <= depth)
    throw new InputError(`${flag}: name a setting inside it, as in ${path.join('.')}.KEY=VALUE`);
  return flagLayer(flag, path.slice(depth).reduceRight((inner, key) => ({ [key]: inner }), value) as Settings);
}

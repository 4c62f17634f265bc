/** Where `prepareModule` keeps the copies that every run reads. */

import { join } from 'node:path';
import { hasUsersDriver, type ModuleWorkload, takesInput } from './schema.js';

export interface Copies {
  readonly module: string;
  readonly files: readonly string[];
  readonly input?: string;
  /** A user's driver, packed with all that it loads. */
  readonly driver?: string;
}

export function copiesOf(manifest: ModuleWorkload, directory: string): Copies {
  return {
    module: join(directory, 'module.wasm'),
    files: Object.keys(manifest.files ?? {}).map((_, index) => join(directory, `file-${index}`)),
    input: takesInput(manifest) ? join(directory, 'input') : undefined,
    driver: hasUsersDriver(manifest) ? join(directory, 'driver.json') : undefined,
  };
}

export function copyPaths(manifest: ModuleWorkload, directory: string): string[] {
  const { module, files, input, driver } = copiesOf(manifest, directory);
  return [module, ...files, input, driver].filter((path) => path !== undefined);
}

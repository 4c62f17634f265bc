import { mergeShards, readShards } from '../index.js';
import { present } from './run.js';

export async function merge(files: string[], { out }: { out: string }): Promise<void> {
  present(mergeShards(await readShards(files)), out);
}

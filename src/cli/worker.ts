import { serveQueue } from '../index.js';
import { supervised } from './supervise.js';

export interface WorkerFlags {
  readonly queue: string;
  readonly jobs?: number;
  readonly cache: boolean;
  readonly allowPolicyCode?: boolean;
}

export function worker({ queue, ...flags }: WorkerFlags): Promise<void> {
  return supervised((options) => serveQueue(queue, { ...options, ...flags }), 'stopped');
}

import { BroadcastChannel, workerData } from 'node:worker_threads';
import { CadtileError } from '../../base/errors.js';
import { Scene } from '../../scene/scene.js';
import { collectSoon } from './collect.js';
import type { PoolData, SharedScene, TaskMessage, TaskReply, TaskTable } from './protocol.js';

/** The function that a pool's workers export. */
export function serveTasks(tasks: TaskTable): (message: TaskMessage) => Promise<TaskReply> {
  const { flags, evictions, rasterizer } = workerData as PoolData;
  const opened = new Map<string, Scene>();

  const channel = new BroadcastChannel(evictions);
  channel.onmessage = (event) => {
    const { key, bytes } = (event as { data: { key: string; bytes: number } }).data;
    if (opened.delete(key)) collectSoon(bytes);
  };

  const open = ({ key, buffer }: SharedScene): Scene => {
    let scene = opened.get(key);
    if (!scene) opened.set(key, (scene = new Scene(buffer)));
    return scene;
  };

  return async ({ name, input, scenes, slot }) => {
    const cancelled = (): boolean => Atomics.load(flags, slot) !== 0;
    // Its scenes may have been evicted since, and one opened after the notice would stay for good.
    if (cancelled()) return { code: 'unavailable', message: 'The task was cancelled' };
    try {
      return { result: await tasks[name](input as never, { scenes: scenes.map(open), cancelled, rasterizer }) };
    } catch (error) {
      if (error instanceof CadtileError) return { code: error.code, message: error.message };
      throw error;
    }
  };
}

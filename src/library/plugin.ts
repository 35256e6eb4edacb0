import type { FastifyInstance } from 'fastify';
import { cadtilePlugin as servicePlugin, type PluginOptions as ServiceOptions } from '../http/plugin.js';
import { sceneOf, type Drawing } from './drawing.js';

export interface PluginOptions extends Omit<ServiceOptions, 'scenes'> {
  /** Drawings that were opened or painted in this process, by the names under which they are listed. */
  readonly drawings?: Readonly<Record<string, Drawing>>;
}

/** Every route of the server, as a Fastify plugin: `app.register(cadtilePlugin, { prefix: '/cad', paths: ['plans'] })`. */
export async function cadtilePlugin(
  scope: FastifyInstance,
  { drawings = {}, ...options }: PluginOptions,
): Promise<void> {
  const scenes = Object.entries(drawings).map(([name, drawing]) => ({ name, scene: sceneOf(drawing) }));
  await servicePlugin(scope, { ...options, scenes });
}

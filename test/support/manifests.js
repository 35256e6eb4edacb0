import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { parseAllDocuments } from 'yaml';
import { projectRoot } from './shared.js';

const isOnPath = (name) => (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));

/** For tap's `skip` option. */
export const withoutKubectl = isOnPath('kubectl') ? false : 'needs kubectl 1.27 or later';

/** The objects that a folder under k8s/ builds. Some builds of kubectl ask a cluster its version, so it gets a stand-in. */
export async function buildManifests(folder) {
  const cluster = createServer((_request, response) => response.writeHead(404).end());
  await once(cluster.listen(0, '127.0.0.1'), 'listening');
  const args = ['kustomize', join(projectRoot, 'k8s', folder), `--server=http://127.0.0.1:${cluster.address().port}`];
  try {
    const { stdout } = await promisify(execFile)('kubectl', args, { env: { ...process.env, KUBECONFIG: devNull } });
    return parseAllDocuments(stdout).map((document) => document.toJS());
  } finally {
    cluster.close();
  }
}

export const ofKind = (objects, kind) => objects.filter((object) => object.kind === kind);

/** A container's arguments and variables as the kubelet would make them. `given` stands for the Secret and the controller. */
export function launchOf(objects, container, given) {
  const configMap = (name) => ofKind(objects, 'ConfigMap').find(({ metadata }) => metadata.name === name).data;
  const env = Object.assign(
    {},
    ...container.envFrom.filter((source) => source.configMapRef).map((source) => configMap(source.configMapRef.name)),
    ...(container.env ?? []).map(({ name, value }) => ({ [name]: value })),
    given,
  );
  const args = container.args.map((arg) => arg.replace(/\$\((\w+)\)/g, (whole, name) => env[name] ?? whole));
  return { args, env };
}

import { parentPort, workerData } from 'node:worker_threads';
import { optimizeKernels } from '../src/devices/raster/load-kernel.js';
import { paintStrips, type StripJob } from '../src/devices/raster/strips.js';
import { rehearseStrips } from '../src/devices/raster/strip-rehearsal.js';
import type { StripRehearsal } from '../src/service/strip-threads.js';

const { width, rasterizer } = workerData as StripRehearsal;
optimizeKernels();
await rehearseStrips(width, rasterizer);

parentPort?.once('message', (job: StripJob) => void paintStrips(job, (strip) => parentPort?.postMessage(strip)));

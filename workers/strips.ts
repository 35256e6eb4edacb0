import { parentPort } from 'node:worker_threads';
import { optimizeKernels } from '../src/devices/raster/load-kernel.js';
import { paintStrips, type StripJob } from '../src/devices/raster/strips.js';

optimizeKernels();

parentPort?.once('message', (job: StripJob) => void paintStrips(job, (strip) => parentPort?.postMessage(strip)));

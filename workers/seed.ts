import { workerData } from 'piscina';
import { batchPainter } from '../src/service/seed/paint-batch.js';

export default batchPainter(workerData);

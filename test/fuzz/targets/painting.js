import { writePainting } from '#src/formats/painting/write-painting.js';
import { everyFeature } from '#support/every-feature.js';

export const name = 'painting';
export const seeds = () => [writePainting(everyFeature())];

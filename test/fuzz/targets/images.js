import { drawing, image } from '#support/dwf.js';

export { imageFiles as seeds } from '#support/dwf-samples.js';

export const name = 'images';

export const wrap = (file) => drawing(image(0x0c, 1, 1, [0, 0, 100, 100], file));

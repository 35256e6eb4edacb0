import type { AnyRoute } from '../route.js';
import { DRAWING_ROUTES } from './drawings.js';
import { EXPORT_ROUTES } from './exports.js';
import { OPERATION_ROUTES } from './operations.js';
import { PICTURE_ROUTES } from './pictures.js';
import { UPLOAD_ROUTES } from './uploads.js';

/** Every route, in the order of the documentation. */
export const ROUTES: readonly AnyRoute[] = [
  ...UPLOAD_ROUTES,
  ...DRAWING_ROUTES,
  ...PICTURE_ROUTES,
  ...EXPORT_ROUTES,
  ...OPERATION_ROUTES,
];

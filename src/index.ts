export type { ExportFormat } from './devices/export-options.js';
export { signUrl, type SigningOptions } from './http/signing.js';
export { openDrawing, type Drawing } from './library/drawing.js';
export { loadImage } from './library/images.js';
export type { ExportOptions, OpenOptions, PictureOptions, TileOptions, ViewOptions } from './library/options.js';
export { Painter, type PainterOptions } from './library/painter.js';
export { cadtilePlugin, type PluginOptions } from './library/plugin.js';
export { Path } from './paint/painter/painter-path.js';
export type {
  Brush,
  Font,
  MarkerOptions,
  Pen,
  RgbaImage,
  SheetOptions,
  SplineOptions,
  TextMetrics,
  TextOptions,
  WindowOptions,
} from './paint/painter/types.js';
export { CadtileError, type ErrorCode } from './scene/errors.js';
export type { Box, Matrix, Point } from './scene/geometry.js';
export type { Warning } from './scene/sheet.js';
export type { SheetDescription } from './service/description.js';

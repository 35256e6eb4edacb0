/* Inks a batch of marks: see `paint/marks.ts`. */
import { ARC_LENGTH, ARC_MARK, LINE_HEADER_LENGTH, SPECK_LENGTH, SPECK_MARK } from '../../../../paint/marks';
import { mixHits, takePen } from './hits';
import { inkArc, inkPolyline, setLineWidth } from './lines';
import { MARGIN, numbers } from './planes';
import { inkSpeck } from './specks';

export function inkMarks(length: i32): void {
  for (let at = numbers, end = numbers + ((<usize>length) << 3); at < end;) {
    const kind = load<f64>(at);
    const color = <u32>(<i32>load<f64>(at, 8));
    const width = load<f64>(at, 16);
    if (kind == SPECK_MARK) {
      inkSpeck(
        color,
        width,
        load<f64>(at, 24) + MARGIN,
        load<f64>(at, 32) + MARGIN,
        load<f64>(at, 40),
        load<f64>(at, 48),
      );
      at += 8 * SPECK_LENGTH;
      continue;
    }
    takePen(color, width);
    setLineWidth(width);
    if (kind == ARC_MARK) {
      inkArc(at + 24);
      at += 8 * ARC_LENGTH;
    } else {
      const count = <i32>load<f64>(at, 24);
      at += 8 * LINE_HEADER_LENGTH;
      inkPolyline(at, count);
      at += (<usize>count) << 4;
    }
  }
  mixHits();
}

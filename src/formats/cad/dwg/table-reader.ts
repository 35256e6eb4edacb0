// The cells of an ACAD_TABLE, and its style. acad-ts reads neither whole.
import * as acad from '@node-projects/acad-ts';
import {
  ROW_KINDS,
  STANDARD_TABLE_STYLE,
  overlaid,
  type Border,
  type Cell,
  type CellLook,
  type RowLook,
  type TableContent,
  type TableStyle,
} from '../model/table.js';
import type { CadColor } from '../model/traits.js';
import { colorOf } from './values.js';

/** An object's streams, at its own data; and the names of what it refers to. */
export interface TableSource {
  readonly bits: acad.IDwgStreamReader;
  readonly version: acad.ACadVersion;
  readonly name: (handle: number) => string;
  readonly style: (handle: number) => TableStyle | undefined;
}

/** What a cell, a row or a style of 2010 and later sets. Its borders are a cell's four, then the inner upright and level. */
interface Format extends CellLook {
  readonly rotation?: number;
  readonly scale?: number;
  readonly fits?: boolean;
  readonly flowsUp?: boolean;
  readonly margins?: TableStyle['margins'];
  readonly borders?: readonly Border[];
}

export type LaterFeatures = Pick<TableStyle, 'hasDoubleBorders'> & Pick<TableContent, 'hasFullerCells'>;

/** A row or a column. */
interface Line {
  readonly format: Format;
  readonly id: number;
  readonly size: number;
}

interface StoredCell {
  readonly text: string;
  readonly name: string;
  readonly hasValues: boolean;
  readonly format: Format;
}

const BLOCK_CELL = 2;
const [VALUE, FIELD, BLOCK] = [1, 2, 4];
const [TITLE_ID, HEADER_ID] = [1, 2];
const EVERYTHING = -1;
const FIELD_TEXT = 'The text of a field is not in its cell';

/** Reading throws where the data is not understood. */
export class TableReader {
  private readonly source: TableSource;
  private readonly bits: acad.IDwgStreamReader;
  private hasDoubleBorders: true | undefined;
  private hasFullerCells = false;
  private hasFields = false;

  constructor(source: TableSource) {
    this.source = source;
    this.bits = source.bits;
  }

  /** From the end of what a table shares with an insert. */
  content(): TableContent {
    const table = this.source.version >= acad.ACadVersion.AC1024 ? this.newContent() : this.oldContent();
    if (table.cells.length !== table.rowHeights.length * table.columnWidths.length) throw new RangeError();
    return table;
  }

  style(): TableStyle {
    return this.source.version >= acad.ACadVersion.AC1024 ? this.newStyle() : this.oldStyle();
  }

  /** Of a TABLECONTENT, where a file before 2010 keeps what its tables have no place for. */
  laterContent(): LaterFeatures {
    this.skip('tt');
    this.lines();
    return { hasDoubleBorders: this.hasDoubleBorders, hasFullerCells: this.hasFullerCells };
  }

  /** Of a CELLSTYLEMAP, which is the same for a style. */
  laterStyle(): LaterFeatures {
    this.each(this.bits.readBitLong(), () => (this.format(EVERYTHING), this.skip('llt')));
    return { hasDoubleBorders: this.hasDoubleBorders };
  }

  private oldStyle(): TableStyle {
    const { bits } = this;
    bits.readVariableText();
    const [flow] = [bits.readBitShort(), bits.readBitShort()];
    const margins = [bits.readBitDouble(), bits.readBitDouble()] as const;
    const [hasTitle, hasHeader] = [!bits.readBit(), !bits.readBit()];
    const [data, title, header] = this.each(3, (): RowLook => {
      const look = { textStyle: this.name(), textHeight: bits.readBitDouble(), alignment: bits.readBitShort() };
      const [color, fill, isFilled] = [this.color(), this.color(), bits.readBit()];
      const borders = this.each(6, () => ({
        lineweight: bits.readBitShort(),
        isHidden: !bits.readBit(),
        color: this.color(),
      }));
      if (this.hasValues) this.skip('llt');
      return { ...look, color, fill: isFilled ? fill : null, borders };
    });
    return { flowsUp: flow === 1, margins, hasTitle, hasHeader, title, header, data };
  }

  private oldContent(): TableContent {
    const { bits } = this;
    this.skip('sddd');
    const [columns, rows] = [bits.readBitLong(), bits.readBitLong()];
    const [columnWidths, rowHeights] = [columns, rows].map((count) => this.each(count, () => bits.readBitDouble()));
    const style = this.source.style(bits.handleReference()) ?? STANDARD_TABLE_STYLE;
    const cells = this.each(rows * columns, () => this.oldCell());
    return { style: bits.readBit() ? this.oldOverrides(style) : style, columnWidths, rowHeights, cells };
  }

  private oldCell(): Cell {
    const { bits } = this;
    const type = bits.readBitShort();
    this.skip('cb');
    const [fits, columns, rows, rotation] = [
      bits.readBit(),
      bits.readBitLong(),
      bits.readBitLong(),
      bits.readBitDouble(),
    ];
    const handle = bits.handleReference();
    const name = this.source.name(handle);
    if (handle && type !== BLOCK_CELL && !this.hasValues) throw new RangeError(FIELD_TEXT);
    let block: Cell['block'];
    let text = type === BLOCK_CELL || this.hasValues ? '' : bits.readVariableText();
    if (type === BLOCK_CELL) {
      const scale = bits.readBitDouble();
      const values = this.each(bits.readBit() ? bits.readBitShort() : 0, () => this.skip('hst'));
      block = name ? { name, scale, fits, hasValues: values.length > 0 } : undefined;
    }
    const hasOverrides = bits.readBit();
    const own = flagged(hasOverrides ? bits.readBitLong() : 0);
    if (hasOverrides) this.skip('c');
    const [alignment, isUnfilled] = [own(0, () => bits.readBitShort()), own(1, () => bits.readBit())];
    const [fill, color] = [2, 3].map((bit) => own(bit, () => this.color()));
    const [textStyle, textHeight] = [own(4, () => this.name()), own(5, () => bits.readBitDouble())];
    const borders = [0, 1, 2, 3].map((side) => ({
      color: own(6 + side, () => this.color()),
      lineweight: own(10 + side, () => bits.readBitShort()),
      isHidden: own(14 + side, () => bits.readBitShort() !== 0),
    }));
    if (this.hasValues) {
      this.skip('l');
      text = this.value();
    }
    const look = { alignment, fill: isUnfilled ? null : fill, color, textStyle, textHeight };
    return { text, block, rotation, columns, rows, ...look, borders };
  }

  private oldOverrides(style: TableStyle): TableStyle {
    const { bits } = this;
    const own = flagged(bits.readBitLong());
    const hasTitle = own(0, () => !bits.readBit());
    const hasHeader = own(1, () => false);
    const flowsUp = own(2, () => bits.readBitShort() === 1);
    const [level = style.margins[0], upright = style.margins[1]] = [3, 4].map((bit) =>
      own(bit, () => bits.readBitDouble()),
    );
    const ofRows = <T>(first: number, read: () => T): (T | undefined)[] =>
      [0, 1, 2].map((row) => own(first + row, read));
    const [colors, unfilled, fills] = [
      ofRows(5, () => this.color()),
      ofRows(8, () => bits.readBit()),
      ofRows(11, () => this.color()),
    ];
    const [alignments, styles] = [ofRows(14, () => bits.readBitShort()), ofRows(17, () => this.name())];
    const heights = ofRows(20, () => bits.readBitDouble());
    const [title, header, data] = ROW_KINDS.map((kind, i) =>
      overlaid(style[kind], {
        color: colors[i],
        fill: unfilled[i] ? null : fills[i],
        alignment: alignments[i],
        textStyle: styles[i],
        textHeight: heights[i],
      }),
    );
    return overlaid(style, { hasTitle, hasHeader, flowsUp, margins: [level, upright], title, header, data });
  }

  private newStyle(): TableStyle {
    const { bits } = this;
    this.skip('ctllh');
    const whole = this.format(EVERYTHING);
    this.skip('llt');
    const rows = new Map(
      this.each(bits.readBitLong(), () => {
        this.skip('l');
        const [format, id] = [this.format(EVERYTHING), bits.readBitLong()];
        this.skip('lt');
        return [id, format] as const;
      }),
    );
    const [title, header, data] = ROW_KINDS.map((_, i): RowLook => {
      const { borders = [], ...look } = rows.get(i + 1) ?? {};
      return { ...look, borders: [0, 5, 2, 3, 4, 1].map((edge) => borders[edge] ?? {}) };
    });
    const margins = rows.get(ROW_KINDS.length)?.margins ?? whole.margins;
    const { hasDoubleBorders } = this;
    return overlaid(STANDARD_TABLE_STYLE, { flowsUp: whole.flowsUp, margins, title, header, data, hasDoubleBorders });
  }

  private lines(): { columns: Line[]; rows: (Line & { cells: StoredCell[] })[]; whole: Format } {
    const { bits } = this;
    const line = (): Line => {
      this.skipCustomData();
      return { format: this.format(), id: bits.readBitLong(), size: bits.readBitDouble() };
    };
    const columns = this.each(bits.readBitLong(), () => (this.skip('t'), line()));
    const rows = this.each(bits.readBitLong(), () => ({
      cells: this.each(bits.readBitLong(), () => this.newCell()),
      ...line(),
    }));
    this.each(bits.readBitLong(), () => this.skip('h'));
    return { columns, rows, whole: this.format() };
  }

  private newContent(): TableContent {
    const { bits } = this;
    this.skip(this.source.version >= acad.ACadVersion.AC1027 ? 'chlltt' : 'chlbtt');
    const { columns, rows, whole } = this.lines();
    if (this.hasFields) throw new RangeError(FIELD_TEXT);
    const cells = rows.flatMap((row) =>
      row.cells.map(({ text, name, hasValues, format }, i): Cell => {
        const own = [columns.at(i)?.format, row.format, format].reduce<Format>(overlaid, whole);
        const {
          rotation = 0,
          scale = 1,
          fits = true,
          borders = [],
          textStyle,
          textHeight,
          alignment,
          color,
          fill,
        } = own;
        const block = name ? { name, scale, fits, hasValues } : undefined;
        return { text, block, rotation, columns: 1, rows: 1, textStyle, textHeight, alignment, color, fill, borders };
      }),
    );
    this.each(bits.readBitLong(), () => {
      const [top, left, bottom, right] = this.each(4, () => bits.readBitLong());
      const index = top * columns.length + left;
      if (index in cells) cells[index] = { ...cells[index], columns: right - left + 1, rows: bottom - top + 1 };
    });
    const hasTitle = rows.at(0)?.id === TITLE_ID;
    const hasHeader = rows.at(Number(hasTitle))?.id === HEADER_ID;
    const { margins, flowsUp } = whole;
    const style = overlaid(this.source.style(bits.handleReference()) ?? STANDARD_TABLE_STYLE, {
      hasTitle,
      hasHeader,
      margins,
      flowsUp,
      hasDoubleBorders: this.hasDoubleBorders,
    });
    const [columnWidths, rowHeights] = [columns, rows].map((lines) => lines.map(({ size }) => size));
    return { style, columnWidths, rowHeights, cells, hasBreaks: this.breaks(), hasFullerCells: this.hasFullerCells };
  }

  /** Whether they are switched on. They come after the table's direction. */
  private breaks(): boolean {
    const ENABLED = 1;
    this.skip('sddd');
    return this.bits.readBitLong() === 1 && (this.bits.readBitLong() & ENABLED) !== 0;
  }

  /** Of several contents, the first. */
  private newCell(): StoredCell {
    const { bits } = this;
    this.skip('lt');
    this.skipCustomData();
    if (bits.readBitLong() === 1) this.skip('hlll');
    const contents = this.each(bits.readBitLong(), () => {
      const type = bits.readBitLong();
      this.hasFields ||= type === FIELD;
      if (type === FIELD) this.skip('h');
      const [text, name] = [type === VALUE ? this.value() : '', type === BLOCK ? this.name() : ''];
      const hasValues = this.each(bits.readBitLong(), () => this.skip('htl')).length > 0;
      return { text, name, hasValues, format: bits.readBitShort() ? this.contentFormat(0) : {} };
    });
    const format = this.format();
    this.skip('l');
    if (bits.readBitLong()) {
      this.skip('ldd');
      const geometries = bits.readBitLong();
      this.skip('h');
      this.each(geometries, () => this.skip('ddddddddddl'));
    }
    const first = contents.at(0);
    this.hasFullerCells ||= contents.length > 1;
    return { text: '', name: '', hasValues: false, ...first, format: overlaid(format, first?.format) };
  }

  /** All its values are stored, with flags for those that count. `forced` adds to the flags. */
  private format(forced: number = 0): Format {
    const [FILL, MARGINS, FLOW] = [0x200, 0x3c00, 0x10000];
    const { bits } = this;
    this.skip('l');
    if (!bits.readBitShort()) return {};
    const [flags, switches, fill] = [bits.readBitLong() | forced, bits.readBitLong(), this.storedColor()];
    this.skip('l');
    const content = this.contentFormat(flags);
    const [upright, level] = bits.readBitShort() & 1 ? this.each(6, () => bits.readBitDouble()) : [];
    const borders: Border[] = [];
    this.each(bits.readBitLong(), () => {
      const edge = bits.readBitLong();
      if (edge) borders[(31 - Math.clz32(edge)) % 8] = this.border(forced);
    });
    // No colour at all is decoded as true black.
    const isFilled = fill.isTrueColor ? fill.trueColor !== 0 : fill.index > 0 && fill.index < 256;
    return overlaid(content, {
      fill: flags & FILL ? (isFilled ? colorOf(fill) : null) : undefined,
      flowsUp: flags & FLOW ? (switches & FLOW) !== 0 : undefined,
      margins: flags & MARGINS && level >= 0 ? [level, upright] : undefined,
      borders: borders.length > 0 ? borders : undefined,
    });
  }

  private contentFormat(forced: number): Format {
    const AUTO_SCALE = 0x100;
    const { bits } = this;
    const [own, switches] = [flagged(bits.readBitLong() | forced), bits.readBitLong()];
    this.skip('llt');
    const kept = <T>(bit: number, value: T): T | undefined => own(bit, () => value);
    return {
      rotation: kept(2, bits.readBitDouble()),
      scale: kept(3, bits.readBitDouble()),
      alignment: kept(4, bits.readBitLong()),
      color: kept(5, this.color()),
      textStyle: kept(6, this.name()),
      textHeight: kept(7, bits.readBitDouble()),
      fits: kept(8, (switches & AUTO_SCALE) !== 0),
    };
  }

  private border(forced: number): Border {
    const { bits } = this;
    const DOUBLE = 2;
    const [own, kind] = [flagged(bits.readBitLong() | forced), bits.readBitLong()];
    if (own(0, () => kind) === DOUBLE) this.hasDoubleBorders = true;
    const [color, lineweight] = [this.color(), bits.readBitLong()];
    this.skip('h');
    const [invisibility] = [bits.readBitLong(), bits.readBitDouble()];
    return {
      color: own(3, () => color),
      lineweight: own(1, () => lineweight),
      isHidden: own(4, () => invisibility === 1),
    };
  }

  /** A typed value, as it is shown. */
  private value(): string {
    const [LONG, DOUBLE, STRING, HANDLE, EMPTY] = [1, 2, 4, 0x40, 1];
    const { bits } = this;
    const [flags, type] = [this.hasValues ? bits.readBitLong() : 0, bits.readBitLong()];
    let stored = '';
    if (!(flags & EMPTY)) {
      if (type <= LONG || type === DOUBLE || type === HANDLE)
        this.skip(type <= LONG ? 'l' : type === DOUBLE ? 'd' : 'h');
      else stored = Buffer.from(bits.readBytes(bits.readBitLong())).toString('utf16le').replace(/\0+$/, '');
    }
    // Before 2007, values are read only to get past them.
    if (!this.hasValues) return '';
    this.skip('lt');
    return bits.readVariableText() || (type === STRING ? stored : '');
  }

  private skipCustomData(): void {
    this.skip('l');
    this.each(this.bits.readBitLong(), () => (this.skip('t'), this.value()));
  }

  private get hasValues(): boolean {
    return this.source.version >= acad.ACadVersion.AC1021;
  }

  private name(): string {
    return this.source.name(this.bits.handleReference());
  }

  private color(): CadColor {
    return colorOf(this.storedColor());
  }

  private storedColor(): acad.Color {
    return this.bits.readCmColor(this.source.version < acad.ACadVersion.AC1018);
  }

  /** A letter for each value: bit, char, short, long, double, text or handle. */
  private skip(types: string): void {
    const { bits } = this;
    for (const type of types) {
      if (type === 'b') bits.readBit();
      else if (type === 'c') bits.readByte();
      else if (type === 's') bits.readBitShort();
      else if (type === 'l') bits.readBitLong();
      else if (type === 'd') bits.readBitDouble();
      else if (type === 't') bits.readVariableText();
      else bits.handleReference();
    }
  }

  /** The object's own end bounds the count, since reading past that throws. */
  private each<T>(count: number, read: () => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}

/** Gives a function that reads a value only if its bit is set. */
function flagged(flags: number): <T>(bit: number, read: () => T) => T | undefined {
  return (bit, read) => ((flags >> bit) & 1 ? read() : undefined);
}

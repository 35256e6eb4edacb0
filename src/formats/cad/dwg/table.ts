import * as acad from '@node-projects/acad-ts';
import type { TableContent } from '../model/table.js';
import { readObjectHead } from './direct/head.js';
import type { Item, ObjectReader } from './internals.js';
import { TableReader, type LaterFeatures, type TableSource } from './table-reader.js';
import type { Tables } from './tables.js';

/** The cells of an ACAD_TABLE. Undefined if they cannot be read. */
export function tableContent(table: Item<acad.Insert>, tables: Tables): TableContent | undefined {
  const { handle } = table.cadObject;
  const { database } = tables;
  const { version, roots } = database.container;
  // The decoder is on one object at a time, so all that a table refers to is found before or after it.
  const textStyles = database.entriesOf(roots.style_control_object, acad.TextStyle);
  const styleNames = new Map(textStyles.map(({ cadObject }) => [cadObject.handle, cadObject.name]));
  const readerOf = (reader: ObjectReader, style: TableSource['style']): TableReader =>
    new TableReader({
      bits: reader._mergedReaders,
      version,
      name: (entry) => tables.blockName(entry) || (styleNames.get(entry) ?? ''),
      style,
    });
  const contentWith = (style: TableSource['style']): TableContent | undefined =>
    database.readWith(handle, (reader) => (reader._readInsert(), readerOf(reader, style).content()));

  let styleHandle = 0;
  contentWith((named) => void (styleHandle = named));
  const inObject = <Result>(object: number, read: (reader: TableReader) => Result): Result | undefined =>
    database.readWith(object, (reader) => {
      reader._readCommonNonEntityData(new acad.CadTableStyleTemplate(new acad.TableStyle()) as unknown as Item);
      return read(readerOf(reader, () => undefined));
    });
  const style = inObject(styleHandle, (reader) => reader.style());
  const content = contentWith(() => style);
  if (!content || version >= acad.ACadVersion.AC1024) return content;

  // Before 2010, a record has the position of each part, and names an object with the cells in full.
  const kept = database.get(database.lookUp(table.xDictHandle, 'ACAD_XREC_ROUNDTRIP'), acad.XRecord);
  const parts = [...(kept?.cadObject.entries ?? [])].filter(({ code }) => code === 10).length;
  const ofClass = (name: string, handles: Iterable<number>): number | undefined =>
    [...handles].find((each) => database.classNameOf(each) === name);
  const cells = ofClass('TABLECONTENT', kept?._entries?.map(([, value]) => Number(value)) ?? []);
  const cellStyles = ofClass(
    'CELLSTYLEMAP',
    database.dictionary(database.decode(styleHandle, undefined, readObjectHead)).values(),
  );
  // What cannot be read may hold anything.
  const own: LaterFeatures = cells
    ? (inObject(cells, (reader) => reader.laterContent()) ?? { hasFullerCells: true })
    : {};
  const styled: LaterFeatures = cellStyles
    ? (inObject(cellStyles, (reader) => reader.laterStyle()) ?? { hasDoubleBorders: true })
    : {};
  return {
    ...content,
    style: { ...content.style, hasDoubleBorders: own.hasDoubleBorders ?? styled.hasDoubleBorders },
    hasBreaks: parts > 1,
    hasFullerCells: own.hasFullerCells,
  };
}

import { CadtileError } from '../base/errors.js';
import { inParallel } from '../base/in-parallel.js';
import { MARKUP_LIMITS, type MarkedSheets, type Markup, type MarkupContent } from '../markups/markup.js';
import type { ChosenUnits } from '../measure/chosen-units.js';
import { counterpartOf } from '../query/compare/counterpart.js';
import { digestOf, type SheetDescription } from './description.js';
import { addressOf, sheetOf, type KnownDrawing } from './drawing.js';
import type { AttachedRecords, Collection } from './ledger/attached-records.js';
import type { Address } from './spaces.js';

type Stored = Omit<Markup, 'id'>;

export interface Carried {
  readonly copied: number;
  /** Markups of the older revision's sheets that have no counterpart. */
  readonly leftBehind: number;
}

export const UNITS_BYTES = 100_000;
const UNITS: Collection = { name: 'units', what: 'units', maxRecords: 1, maxBytes: UNITS_BYTES };
const SHEETS_AT_ONCE = 4;

/** The markups of one drawing, and the units that were chosen for it. */
export class Markups {
  private readonly address: Address;

  constructor(
    private readonly records: AttachedRecords,
    private readonly drawing: KnownDrawing,
  ) {
    this.address = addressOf(drawing);
  }

  /** Oldest first. */
  async list(sheet: number): Promise<{ markups: Markup[]; version: string }> {
    const { values, version } = await this.records.read<Stored>(this.address, this.collection(sheet));
    return { markups: [...values].map(([id, stored]) => ({ id, ...stored })), version };
  }

  async get(sheet: number, id: string): Promise<Markup> {
    return (await this.list(sheet)).markups.find((markup) => markup.id === id) ?? missing();
  }

  async add(sheet: number, content: MarkupContent, author: string): Promise<Markup> {
    const stored: Stored = { ...content, author, created: new Date().toISOString() };
    const [id] = await this.records.add(this.address, this.collection(sheet), stored);
    return { id, ...stored };
  }

  /** It stays its first author's. */
  async replace(sheet: number, id: string, content: MarkupContent): Promise<Markup> {
    const { author, created, origin } = await this.get(sheet, id);
    const stored: Stored = { ...content, author, created, origin };
    return (await this.records.replace(this.address, this.collection(sheet), id, stored))
      ? { id, ...stored }
      : missing();
  }

  async remove(sheet: number, id: string): Promise<void> {
    if (!(await this.records.remove(this.address, this.collection(sheet), id))) missing();
  }

  async units(): Promise<ChosenUnits> {
    return (await this.records.read<ChosenUnits>(this.address, UNITS)).values.get(UNITS.name) ?? {};
  }

  setUnits(units: ChosenUnits): Promise<void> {
    return this.records.set(this.address, UNITS, UNITS.name, units);
  }

  /** Of one sheet, or of all. The version changes whenever they or the units do. */
  async marked(sheet?: number): Promise<{ marked: MarkedSheets; version: string }> {
    const indexes = sheet === undefined ? [...this.drawing.description.sheets.keys()] : [sheet];
    const [lists, units] = await Promise.all([
      inParallel(indexes, SHEETS_AT_ONCE, (index) => this.list(index)),
      this.units(),
    ]);
    const sheets = Object.fromEntries(indexes.map((index, at) => [index, lists[at].markups]));
    return { marked: { sheets, units }, version: digestOf(units, ...lists.map(({ version }) => version)) };
  }

  /** Copies those that are not here yet, and the units unless some were chosen. It is safe to repeat, even at once. */
  async carryFrom(older: KnownDrawing): Promise<Carried> {
    const { sheets, units } = (await new Markups(this.records, older).marked()).marked;
    const sizes: Record<number, ChosenUnits['model']> = {};
    let [copied, leftBehind] = [0, 0];
    for (const sheet of older.description.sheets) {
      const { index } = sheet;
      const markups = sheets[index] ?? [];
      const target = targetOf(sheet, older, this.drawing);
      if (target === undefined) leftBehind += markups.length;
      else if (units.sheets?.[index]) sizes[target] = units.sheets[index];
      if (target === undefined || markups.length === 0) continue;
      const known = new Set((await this.list(target)).markups.map(({ id, origin = id }) => origin));
      const copies = new Map(markups.map(({ id, origin = id, ...rest }) => [origin, { ...rest, origin }]));
      for (const origin of known) copies.delete(origin);
      copied += await this.records.addCopies(this.address, this.collection(target), copies);
    }
    const isEmpty = (chosen: object): boolean => Object.keys(chosen).length === 0;
    if (!isEmpty(units) && isEmpty(await this.units()))
      await this.setUnits({ ...units, sheets: isEmpty(sizes) ? undefined : sizes });
    return { copied, leftBehind };
  }

  private collection(sheet: number): Collection {
    const name = `markups-${sheetOf(this.drawing, sheet).index}`;
    return { name, what: 'markups', maxRecords: MARKUP_LIMITS.onSheet, maxBytes: MARKUP_LIMITS.bytes };
  }
}

function missing(): never {
  throw new CadtileError('not-found', 'The sheet has no markup with that id');
}

/** A sheet that has taken the place of a deleted one is another's counterpart, and gets only that one's markups. */
function targetOf(sheet: SheetDescription, older: KnownDrawing, newer: KnownDrawing): number | undefined {
  const target = counterpartOf(sheet, newer.description.sheets);
  return target && counterpartOf(target, older.description.sheets) === sheet ? target.index : undefined;
}

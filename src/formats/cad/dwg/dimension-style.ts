import * as acad from '@node-projects/acad-ts';
import {
  DEFAULT_DIMENSION_STYLE,
  colorInChunk,
  holdsOverrides,
  restyled,
  type DimensionSetting,
  type DimensionStyle,
} from '../model/dimension-style.js';
import type { Handle, Item } from './internals.js';
import type { Tables } from './tables.js';
import { colorOf, numberIn, stringIn } from './values.js';

type Stored = acad.DimensionStyle;

/** The decoder's names for the variables that every version has, by DXF code. */
const PLAIN: Readonly<Record<number, keyof Stored>> = {
  3: 'postFix',
  4: 'alternateDimensioningSuffix',
  40: 'scaleFactor',
  41: 'arrowSize',
  42: 'extensionLineOffset',
  44: 'extensionLineExtension',
  45: 'rounding',
  46: 'dimensionLineExtension',
  47: 'plusTolerance',
  48: 'minusTolerance',
  71: 'generateTolerances',
  72: 'limitsGeneration',
  77: 'textVerticalAlignment',
  78: 'zeroHandling',
  140: 'textHeight',
  141: 'centerMarkSize',
  142: 'tickSize',
  143: 'alternateUnitScaleFactor',
  144: 'linearScaleFactor',
  145: 'textVerticalPosition',
  146: 'toleranceScaleFactor',
  147: 'dimensionLineGap',
  170: 'alternateUnitDimensioning',
  171: 'alternateUnitDecimalPlaces',
  172: 'textOutsideExtensions',
  173: 'separateArrowBlocks',
  174: 'textInsideExtensions',
  175: 'suppressOutsideExtensions',
  271: 'decimalPlaces',
  272: 'toleranceDecimalPlaces',
  273: 'alternateUnitFormat',
  274: 'alternateUnitToleranceDecimalPlaces',
  275: 'angularUnit',
  280: 'textHorizontalAlignment',
  281: 'suppressFirstDimensionLine',
  282: 'suppressSecondDimensionLine',
  283: 'toleranceAlignment',
  284: 'toleranceZeroHandling',
  285: 'alternateUnitZeroHandling',
  286: 'alternateUnitToleranceZeroHandling',
};
/** The decoder gives the four switches of R14, which are in the order of their codes, one another's names. */
const IN_R14: typeof PLAIN = {
  73: 'textOutsideHorizontal',
  74: 'suppressFirstExtensionLine',
  75: 'suppressSecondExtensionLine',
  76: 'textInsideHorizontal',
  270: 'dimensionUnit',
  287: 'dimensionFit',
};
const FROM_2000: typeof PLAIN = {
  49: 'fixedExtensionLineLength',
  50: 'joggedRadiusDimensionTransverseSegmentAngle',
  69: 'textBackgroundFillMode',
  73: 'textInsideHorizontal',
  74: 'textOutsideHorizontal',
  75: 'suppressFirstExtensionLine',
  76: 'suppressSecondExtensionLine',
  79: 'angularZeroHandling',
  90: 'arcLengthSymbolPosition',
  148: 'alternateUnitRounding',
  179: 'angularDecimalPlaces',
  276: 'fractionFormat',
  277: 'linearUnitFormat',
  279: 'textMovement',
  289: 'dimensionFit',
  290: 'isExtensionLineLengthFixed',
  371: 'dimensionLineWeight',
  372: 'extensionLineWeight',
};

/** A style's references to arrowheads, by name in R14, and to linetypes. */
type StyleItem = Item<Stored> &
  Partial<Record<'dimblk1' | 'dimblk2' | 'dimltype' | 'dimltex1' | 'dimltex2', Handle>> &
  Partial<Record<'dimblK1_Name' | 'dimblK2_Name', string | null>>;

const styles = new WeakMap<Item<Stored>, DimensionStyle>();

/** The style with this handle, as an entity overrides it. */
export function styleOf(entity: Item, handle: Handle, tables: Tables): DimensionStyle {
  const item = tables.database.get(handle, acad.DimensionStyle);
  const style = item ? (styles.get(item) ?? storedStyle(item, tables)) : DEFAULT_DIMENSION_STYLE;
  if (item) styles.set(item, style);
  return restyled(style, overridesOf(entity, tables));
}

function storedStyle(item: StyleItem, tables: Tables): DimensionStyle {
  const stored = item.cadObject;
  const isR14 = tables.database.container.version < acad.ACadVersion.AC1015;
  const settings = Object.entries({ ...PLAIN, ...(isR14 ? IN_R14 : FROM_2000) }).map(
    ([code, name]): DimensionSetting => {
      const value = stored[name];
      return [Number(code), typeof value === 'string' ? value : Number(value)];
    },
  );
  const style = {
    ...restyled(DEFAULT_DIMENSION_STYLE, settings),
    separator: isR14 ? DEFAULT_DIMENSION_STYLE.separator : stored.decimalSeparator.charCodeAt(0),
    lineColor: colorOf(stored.dimensionLineColor),
    extensionColor: colorOf(stored.extensionLineColor),
    textColor: colorOf(stored.textColor),
    fillColor: colorOf(stored.textBackgroundColor),
    textStyle: tables.styleName(item.textStyleHandle),
    leaderArrowBlock: tables.blockName(item.dimldrblk),
    arrowBlock: item.dimbL_Name ?? tables.blockName(item.dimblk),
    firstArrowBlock: item.dimblK1_Name ?? tables.blockName(item.dimblk1),
    secondArrowBlock: item.dimblK2_Name ?? tables.blockName(item.dimblk2),
    lineLinetype: tables.nameOf(item.dimltype) ?? '',
    firstExtensionLinetype: tables.nameOf(item.dimltex1) ?? '',
    secondExtensionLinetype: tables.nameOf(item.dimltex2) ?? '',
  };
  // Variables that are younger than the file's version are in extended data, or for R14 in a record.
  return restyled(style, [...overridesOf(item, tables), ...(isR14 ? keptForR14(item, tables) : [])]);
}

/** Each variable's code is followed by its value, unless that is a handle, which the decoder keeps apart. */
function keptForR14({ xDictHandle }: Item, { database }: Tables): DimensionSetting[] {
  const CODE = 1070;
  const record = database.get(database.lookUp(xDictHandle, 'ACAD_XREC_ROUNDTRIP'), acad.XRecord);
  const entries = [...(record?.cadObject.entries ?? [])];
  return entries.slice(1).flatMap(({ code, value }, i): DimensionSetting[] => {
    const isValue = entries[i].code === CODE && code !== CODE && typeof value === 'number';
    return isValue ? [[Number(entries[i].value), value]] : [];
  });
}

function overridesOf(entity: Item, tables: Tables): DimensionSetting[] {
  const settings: DimensionSetting[] = [];
  for (const [handle, records] of entity.eDataTemplate) {
    const application = tables.nameOf(handle)?.toUpperCase() ?? '';
    const marker = records.findIndex((record) => stringIn(record) === 'DSTYLE');
    if (!holdsOverrides(application) || (application === 'ACAD' && marker < 0)) continue;
    // AutoCAD's own come after a marker and a brace.
    for (let i = marker < 0 ? 0 : marker + 2; records[i] instanceof acad.ExtendedDataInteger16; i += 2) {
      const record = records.at(i + 1);
      const number =
        record instanceof acad.ExtendedDataBinaryChunk ? colorInChunk(record.value) : (numberIn(record) ?? NaN);
      const isHandle = record instanceof acad.ExtendedDataHandle;
      const value = isHandle ? tables.blockName(number) || (tables.nameOf(number) ?? '') : (stringIn(record) ?? number);
      settings.push([numberIn(records[i]) ?? 0, value]);
    }
  }
  return settings;
}

import { FEATURE_PAGES, featureParts } from '#support/dwfx-features.js';
import { dwfxParts, fixedPage } from '#support/dwfx.js';
import { zip } from '#support/zip.js';

const IDENTITY = '1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1';
const ANNOTATED = {
  markup: '<Canvas Name="N1" Clip="M0,0h200v200h-200"><Path Name="N2" Stroke="#000000" Data="M0,0L300,200"/></Canvas>',
  w2x: `<Units Transform="${IDENTITY}" Label="mm"/><Named_View Name="Part" Area="0 0 900 900"/>
    <RenditionSync refName="N1"><Viewport Transform="${IDENTITY}"/><Layer Number="1" Name="Walls"/></RenditionSync>
    <RenditionSync refName="N2"><URL><Item Index="0" Address="https://example.com"/></URL><Font Height="100"/></RenditionSync>
    <Text refName="N3" StartPoint="10,10" Bounds="0 0 900 0 900 90 0 90" UnicodeString="Hidden"/>`,
};

const PARTS = { ...dwfxParts([ANNOTATED]), ...featureParts() };
const PAGE_PART = 'sheets/0/FixedPage.fpage';
/** Pairs of a part's name and a content for it. */
const VARIANTS = [
  ...Object.values(FEATURE_PAGES).map((markup) => [PAGE_PART, fixedPage(markup)]),
  ...Object.entries(PARTS),
];
/** The pages that use these parts. */
const USERS = {
  'image.png': 'images',
  'mask.png': 'masks',
  'shared/photo.png': 'resources',
  'shared/brushes.dict': 'resources',
};

export const name = 'dwfx';

/** Parts are mutated before they are packed, or their checksums would stop every case. Then comes a whole package. */
export const seeds = () => [...VARIANTS.map(([, content]) => Buffer.from(content)), zip(PARTS)];

export function wrap(mutated, index) {
  if (index === VARIANTS.length) return mutated;
  const [part] = VARIANTS[index];
  const page = part in USERS ? fixedPage(FEATURE_PAGES[USERS[part]]) : PARTS[PAGE_PART];
  return zip({ ...PARTS, [PAGE_PART]: page, [part]: mutated });
}

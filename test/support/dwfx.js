// Writes DWFx and XPS files.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createCanvas } from '@napi-rs/canvas';
import { zip } from './zip.js';

const XPS = 'xmlns="http://schemas.microsoft.com/xps/2005/06"';
const KEYS = 'xmlns:x="http://schemas.microsoft.com/xps/2005/06/resourcedictionary-key"';
const AUTODESK = 'http://schemas.autodesk.com/dwfx/2007/relationships';

/** In page units: 4 by 3 inches. */
export const PAGE = { width: 384, height: 288 };
/** Logical units to the inch. */
export const LOGICAL = 1200;
export const FONT_PART = '/fonts/00112233-4455-6677-8899-AABBCCDDEEFF.odttf';

export const fixedPage = (markup) =>
  `<FixedPage ${XPS} ${KEYS} Width="${PAGE.width}" Height="${PAGE.height}" xml:lang="und">${markup}</FixedPage>`;
export const dictionary = (markup) => `<ResourceDictionary ${XPS} ${KEYS}>${markup}</ResourceDictionary>`;

const relationships = (targets) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${Object.entries(targets)
    .map(([type, target], i) => `<Relationship Id="r${i}" Type="${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;

/** The parts of a plain XPS document. Page n is `sheets/n/FixedPage.fpage`. */
export function xpsParts(pages, rootRelationships = {}) {
  const pageParts = pages.map((markup, i) => [`sheets/${i}/FixedPage.fpage`, fixedPage(markup)]);
  return {
    '_rels/.rels': relationships({
      'http://schemas.microsoft.com/xps/2005/06/fixedrepresentation': '/all.fdseq',
      ...rootRelationships,
    }),
    'all.fdseq': `<FixedDocumentSequence ${XPS}><DocumentReference Source="/all.fdoc"/></FixedDocumentSequence>`,
    'all.fdoc': `<FixedDocument ${XPS}>${pageParts.map(([name]) => `<PageContent Source="/${name}"/>`).join('')}</FixedDocument>`,
    ...Object.fromEntries(pageParts),
  };
}

/**
 * The parts of a DWFx file. A sheet is `{ markup, w2x, title, plotOrder, paper, resources }`, all optional:
 * `w2x` is the content of its W2X, whose names start with `N`, and `resources` is more for its descriptor.
 */
export function dwfxParts(sheets, { sections = '', properties = '' } = {}) {
  const parts = xpsParts(
    sheets.map(({ markup = '' }) => markup),
    { [`${AUTODESK}/documentsequence`]: '/all.dwfseq' },
  );
  const listed = sheets.map((sheet, i) => {
    const {
      w2x = '',
      title = `Sheet ${i}`,
      plotOrder = 1,
      paper = 'units="in" width="4" height="3"',
      resources = '',
    } = sheet;
    const scale = (/"mm"/.test(paper) ? 25.4 : 1) / LOGICAL;
    parts[`sheets/${i}/w2x.xml`] = `<W2X VersionMajor="7" NamePrefix="N">${w2x}</W2X>`;
    parts[`sheets/${i}/descriptor.xml`] = `<p:Page xmlns:p="DWF-ePlot:1.2" name="${title}" plotOrder="${plotOrder}">
      <p:Paper ${paper}/><p:Resources>
        <p:Resource role="2d graphics extension" mime="text/xml" href="/sheets/${i}/w2x.xml"/>
        <p:GraphicResource role="2d streaming graphics" mime="application/vnd.adsk-package.dwfx-fixedpage+xml"
          href="/sheets/${i}/FixedPage.fpage?dwfresource_1" transform="${scale} 0 0 0 0 ${scale} 0 0 0 0 1 0 0 0 0 1"/>
        ${resources}</p:Resources></p:Page>`;
    return `<d:Section type="com.autodesk.dwf.ePlot" name="section${i}" title="${title}"><d:Toc>
      <d:Resource role="descriptor" mime="text/xml" href="/sheets/${i}/descriptor.xml"/></d:Toc></d:Section>`;
  });
  return {
    ...parts,
    'all.dwfseq': '<DWFDocumentSequence><ManifestReference Source="/manifest.xml"/></DWFDocumentSequence>',
    'manifest.xml': `<d:Manifest xmlns:d="DWF-Manifest:6.0"><d:Sections>${sections}${listed.join('')}</d:Sections></d:Manifest>`,
    '_rels/manifest.xml.rels': relationships({ [`${AUTODESK}/dwfproperties`]: 'properties.xml' }),
    'properties.xml': `<DWFProperties>${properties}</DWFProperties>`,
  };
}

/** A file of one sheet, with any further parts. */
export const dwfxOf = (sheet, parts = {}) => zip({ ...dwfxParts([sheet]), ...parts });

/** A serif font, masked with the key in `FONT_PART`. */
export function obfuscatedFont() {
  const font = readFileSync(
    createRequire(import.meta.url).resolve('@expo-google-fonts/tinos/400Regular/Tinos_400Regular.ttf'),
  );
  for (let i = 0; i < 32; i++) font[i] ^= 0xff - 0x11 * (i % 16);
  return font;
}

/** 48 pixels square, with these colours at top left, top right, bottom left and bottom right. */
export function quarteredImage(colors = ['#f00', '#0f0', '#00f', '#000'], format = 'image/png') {
  const canvas = createCanvas(48, 48);
  const context = canvas.getContext('2d');
  colors.forEach((color, i) => {
    context.fillStyle = color;
    context.fillRect(24 * (i % 2), 24 * (i >> 1), 24, 24);
  });
  return canvas.toBuffer(format);
}

import { FEATURE_PAGES, featureParts } from '#support/dwfx-features.js';
import { dwfxOf, xpsParts, zipOf } from '#support/dwfx.js';

const IDENTITY = '1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1';
const ANNOTATED = {
  markup: '<Canvas Name="N1" Clip="M0,0h200v200h-200"><Path Name="N2" Stroke="#000000" Data="M0,0L300,200"/></Canvas>',
  w2x: `<Units Transform="${IDENTITY}" Label="mm"/><Named_View Name="Part" Area="0 0 900 900"/>
    <RenditionSync refName="N1"><Viewport Transform="${IDENTITY}"/><Layer Number="1" Name="Walls"/></RenditionSync>
    <RenditionSync refName="N2"><URL><Item Index="0" Address="https://example.com"/></URL><Font Height="100"/></RenditionSync>
    <Text refName="N3" StartPoint="10,10" Bounds="0 0 900 0 900 90 0 90" UnicodeString="Hidden"/>`,
};

export const name = 'dwfx';

export const seeds = () => [
  ...Object.values(FEATURE_PAGES).map((markup) =>
    zipOf({ ...xpsParts([markup]), ...(/Source=/.test(markup) && featureParts()) }),
  ),
  dwfxOf(ANNOTATED),
];

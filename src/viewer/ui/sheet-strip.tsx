import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { sheetPath } from '../state/api.js';
import { BACKGROUNDS, placeOnSheet, usualColors, type OpenSheet } from '../state/drawing.js';
import { place } from '../state/place.js';
import { PlaceLink } from './controls.js';
import { Thumbnail } from './thumbnail.js';

export function SheetStrip({ drawing, sheet, id }: OpenSheet): JSX.Element {
  const strip = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    strip.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [sheet]);
  const background = place.value.background && BACKGROUNDS[place.value.background];
  const query = String(
    new URLSearchParams({
      projection: 'normal',
      margin: '10',
      colors: usualColors(drawing),
      ...(background && { background }),
    }),
  );
  return (
    <nav ref={strip} class="strip" aria-label="Sheets">
      {drawing.sheets.map(({ index, title }) => (
        <PlaceLink key={`${id}/${index}`} to={placeOnSheet(index)} current={index === sheet.index} title={title}>
          <Thumbnail path={sheetPath(id, index)} query={query} width={136} height={96} />
          <span>{title}</span>
        </PlaceLink>
      ))}
    </nav>
  );
}

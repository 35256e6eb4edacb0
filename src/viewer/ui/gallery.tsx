import { ChevronRight, CircleAlert, FileUp, Folder, Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { counted } from '../quantities.js';
import {
  beginnings,
  filter,
  hasMore,
  joined,
  listing,
  loadListing,
  nameHolds,
  watchListing,
  type Listing,
} from '../state/catalogue.js';
import { edits, nameOf } from '../state/documents.js';
import { adjust, galleryAt, place } from '../state/place.js';
import { Card } from './card.js';
import { FileButton, PlaceLink, SearchField } from './controls.js';
import { addFiles } from './uploads.js';

const ICON = new URL('icon.svg', import.meta.url).href;

function openIfAlone(all: Listing | undefined): void {
  const { gallery, folder } = place.peek();
  if (gallery || folder || edits.peek() > 0) return;
  if (all?.entries.length === 1 && all.folders.length === 0 && !hasMore(all)) adjust(all.entries[0].place);
}

export function Gallery(): JSX.Element {
  useLayoutEffect(watchListing, []);
  const { value: all, error } = listing.value;
  useEffect(() => openIfAlone(all), [all]);
  const { folder = '' } = place.value;
  return (
    <div class="gallery">
      <header class="bar">
        <img src={ICON} alt="" width={28} height={28} />
        <h1 class="grow">cadtile</h1>
        <SearchField label="Filter by name" value={filter.value} onInput={(text) => (filter.value = text)} />
        <FileButton class="button primary" multiple onFiles={(files) => void addFiles(files)}>
          <Upload /> Upload
        </FileButton>
      </header>
      <main key={folder}>
        {folder && <Trail folder={folder} />}
        {error && (
          <div class="blank">
            <CircleAlert />
            <h2>The drawings cannot be listed</h2>
            <p role="alert">{error}</p>
            <button type="button" class="button" onClick={() => void loadListing()}>
              Try again
            </button>
          </div>
        )}
        {all &&
          (all.entries.length + all.folders.length > 0 ? (
            <Contents all={all} />
          ) : (
            <div class="blank">
              <FileUp />
              <h2>{folder ? 'Nothing is in this folder' : 'No drawings yet'}</h2>
              <p>
                Upload a DWF, DWFx, DXF, DWG or WMF file, or a ZIP with its references.{' '}
                <span class="wide-only">Files and folders can also be dropped anywhere on this page.</span>
              </p>
            </div>
          ))}
      </main>
    </div>
  );
}

function Trail({ folder }: { folder: string }): JSX.Element {
  const steps = [...folder.matchAll(/\//g)].map(({ index }) => folder.slice(0, index + 1));
  return (
    <nav class="trail" aria-label="Folders above">
      <PlaceLink to={galleryAt('')}>All drawings</PlaceLink>
      {steps.map((step) => (
        <>
          <ChevronRight />
          <PlaceLink to={galleryAt(step)} current={step === folder}>
            {nameOf(step)}
          </PlaceLink>
        </>
      ))}
    </nav>
  );
}

function Contents({ all }: { all: Listing }): JSX.Element {
  const text = filter.value.trim();
  const matching: Listing = {
    ...all,
    folders: all.folders.filter((path) => nameHolds(nameOf(path), text)),
    entries: all.entries.filter(({ name }) => nameHolds(name, text)),
  };
  const { value: found, loading, error } = beginnings.value;
  const { folders, entries } = joined(matching, found ?? matching);
  const counts = [
    folders.length > 0 && counted(folders.length, 'folder'),
    entries.length > 0 && counted(entries.length, 'drawing'),
  ]
    .filter(Boolean)
    .join(', ');
  const rest = text ? '. Beyond those loaded, only the start of a name is matched' : ' so far';
  const summary = `${counts || `No drawing has “${text}” in its name`}${hasMore(all) ? rest : ''}`;
  return (
    <>
      <p class="summary muted">
        <span role="status">{error ?? (loading ? 'Searching…' : summary)}</span>
        <span class="wide-only">Drop drawings, folders or ZIP packages anywhere to add them</span>
      </p>
      <ul class="folders">
        {folders.map((path) => (
          <li key={path}>
            <PlaceLink to={galleryAt(path)} title={nameOf(path)}>
              <Folder />
              <b>{nameOf(path)}</b>
            </PlaceLink>
          </li>
        ))}
      </ul>
      <ul class="cards">
        {entries.map((entry) => (
          <Card key={entry.key} entry={entry} />
        ))}
      </ul>
      {hasMore(all) && (
        <button
          type="button"
          class="button more"
          aria-busy={listing.value.loading}
          onClick={() => void loadListing(all)}
        >
          Show more
        </button>
      )}
    </>
  );
}

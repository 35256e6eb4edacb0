import { Focus } from 'lucide-preact';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { byName, nameHolds } from '../state/catalogue.js';
import type { OpenSheet } from '../state/drawing.js';
import { isIsolated, resetLayers, setLayers, shownLayers, toggleIsolation } from '../state/layers.js';
import { IconButton, SearchField, Swatch } from '../ui/controls.js';

const MAX_LISTED = 1000;

export function LayersPanel({ sheet }: OpenSheet): JSX.Element {
  const [filter, setFilter] = useState('');
  const sorted = useMemo(() => byName(sheet.layers), [sheet]);
  if (sorted.length === 0) return <p class="empty">This sheet was saved without layers.</p>;
  const listed = sorted.filter(({ name }) => nameHolds(name, filter));
  const names = listed.map(({ name }) => name);
  const shown = shownLayers.value;
  return (
    <>
      <div class="pinned">
        <SearchField label="Filter layers" value={filter} onInput={setFilter} />
        <div class="row">
          <p class="grow muted" role="status">
            {names.filter((name) => shown.has(name)).length} of {names.length} on
          </p>
          <button type="button" class="quiet" onClick={() => setLayers(names, true)}>
            All
          </button>
          <button type="button" class="quiet" onClick={() => setLayers(names, false)}>
            None
          </button>
          <button type="button" class="quiet" title="As the file has them" onClick={resetLayers}>
            Reset
          </button>
        </div>
      </div>
      <ul class="list">
        {listed.slice(0, MAX_LISTED).map(({ name, color }) => (
          <li key={name} class="layer">
            <label title={name}>
              <input
                type="checkbox"
                checked={shown.has(name)}
                onChange={(event) => setLayers([name], event.currentTarget.checked)}
              />
              <Swatch color={color} />
              <LayerName name={name} />
            </label>
            <IconButton
              icon={Focus}
              label={`Isolate ${name}`}
              pressed={isIsolated(name)}
              onClick={() => toggleIsolation(name)}
            />
          </li>
        ))}
        {listed.length === 0 && <li class="empty">No layer has that in its name.</li>}
        {listed.length > MAX_LISTED && <li class="empty">Filter by name to reach the other layers.</li>}
      </ul>
    </>
  );
}

/** The layers of an external reference all start with its name, so that is the part to cut short. */
function LayerName({ name }: { name: string }): JSX.Element {
  const own = Math.max(name.lastIndexOf('|'), name.lastIndexOf('$')) + 1;
  return (
    <span class="name">
      {own > 0 && <span class="prefix">{name.slice(0, own)}</span>}
      <span>{name.slice(own)}</span>
    </span>
  );
}

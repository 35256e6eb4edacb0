import { ChevronDown, ChevronUp, Search, type LucideIcon } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { addressOf, go, type Place } from '../state/place.js';

interface IconButtonProps {
  readonly icon: LucideIcon;
  readonly label: string;
  /** Its shortcut, for the tooltip. */
  readonly keys?: string;
  readonly pressed?: boolean;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

export function IconButton({ icon: Icon, label, keys, pressed, disabled, onClick }: IconButtonProps): JSX.Element {
  const title = keys ? `${label} (${keys})` : label;
  return (
    <button
      type="button"
      class="icon"
      aria-label={label}
      title={title}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon />
    </button>
  );
}

interface PlaceLinkProps {
  readonly to: Place;
  readonly class?: string;
  readonly title?: string;
  readonly current?: boolean;
  readonly children: ComponentChildren;
}

/** A real link, so that it can be copied or opened in a new tab, which a plain click follows without a reload. */
export function PlaceLink({ to, current, children, ...rest }: PlaceLinkProps): JSX.Element {
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (!current) go(to);
  }
  return (
    <a href={addressOf(to)} aria-current={current ? 'page' : undefined} onClick={follow} {...rest}>
      {children}
    </a>
  );
}

interface ChoiceProps<T> {
  readonly label: string;
  readonly options: readonly (readonly [value: T, label: string])[];
  readonly value: T;
  readonly hint?: string;
  /** The panel's own title says it. */
  readonly hidesLabel?: boolean;
  readonly onChange: (value: T) => void;
}

/** Radio buttons that look like one bar. */
export function Choice<T>({ label, options, value, hint, hidesLabel, onChange }: ChoiceProps<T>): JSX.Element {
  const name = useId();
  return (
    <fieldset class="choice">
      <legend class={hidesLabel ? 'unseen' : undefined}>{label}</legend>
      <div>
        {options.map(([option, text]) => (
          <label>
            <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
            {text}
          </label>
        ))}
      </div>
      {hint && <p class="muted small">{hint}</p>}
    </fieldset>
  );
}

export function Switch({
  label,
  on,
  onChange,
}: {
  label: string;
  on: boolean;
  onChange: (on: boolean) => void;
}): JSX.Element {
  return (
    <label class="switch">
      {label}
      <input type="checkbox" role="switch" checked={on} onChange={(event) => onChange(event.currentTarget.checked)} />
    </label>
  );
}

interface SearchFieldProps {
  readonly label: string;
  readonly value: string;
  readonly takesFocus?: boolean;
  readonly onInput: (value: string) => void;
  readonly onEnter?: (backwards: boolean) => void;
}

export function SearchField({ label, value, takesFocus, onInput, onEnter }: SearchFieldProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (!takesFocus) return;
    input.current?.focus();
    input.current?.select();
  }, []);
  return (
    <label class="search">
      <Search />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        autocomplete="off"
        spellcheck={false}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
        onKeyDown={({ key, shiftKey, isComposing }) => key === 'Enter' && !isComposing && onEnter?.(shiftKey)}
      />
    </label>
  );
}

export function Swatch({ color }: { color: string | undefined }): JSX.Element {
  return <i class="swatch" style={{ background: color ?? 'transparent' }} />;
}

interface StepperProps {
  readonly status: string;
  readonly noun: string;
  readonly count: number;
  readonly onStep: (step: 1 | -1) => void;
}

export function Stepper({ status, noun, count, onStep }: StepperProps): JSX.Element {
  return (
    <div class="row stepper">
      <p class="grow muted" role="status">
        {status}
      </p>
      <IconButton icon={ChevronUp} label={`Previous ${noun}`} disabled={count === 0} onClick={() => onStep(-1)} />
      <IconButton icon={ChevronDown} label={`Next ${noun}`} disabled={count === 0} onClick={() => onStep(1)} />
    </div>
  );
}

/** An entry of a list, which scrolls into sight when it becomes the current one. */
export function Item({
  current,
  onClick,
  children,
}: {
  current?: boolean;
  onClick: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => void (current && button.current?.scrollIntoView({ block: 'nearest' })), [current]);
  return (
    <button ref={button} type="button" class="item" aria-current={current || undefined} onClick={onClick}>
      {children}
    </button>
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => void setTimeout(() => opener instanceof HTMLElement && opener.focus());
  }, []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <h2>{title}</h2>
      {children}
    </dialog>
  );
}

interface FileButtonProps {
  readonly class: string;
  readonly multiple?: boolean;
  readonly onFiles: (files: File[]) => void;
  readonly children: ComponentChildren;
}

export function FileButton({ class: name, multiple, onFiles, children }: FileButtonProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  function take(): void {
    if (!input.current) return;
    onFiles([...(input.current.files ?? [])]);
    input.current.value = '';
  }
  return (
    <>
      <button type="button" class={name} onClick={() => input.current?.click()}>
        {children}
      </button>
      <input ref={input} type="file" hidden multiple={multiple} onChange={take} />
    </>
  );
}

/** A group costs seven bytes, and is opened before it is known how many elements will use it. */
const LEAST_SHARED_LENGTH = 20;
const MAX_DEPTH = 3;
const MAX_REMEMBERED = 10_000;

/** Which groups hold an element for their styles' sake, and what is left for it to state. All are `name:value;` pairs. */
export interface Placement {
  readonly groups: readonly string[];
  readonly own: string;
}

interface State extends Placement {
  readonly style: string;
  /** A drawing goes round the same few styles, so each step from one to the next is worked out once. */
  readonly next: Map<string, State>;
}

const declarationsOf = (style: string): string[] => style.match(/[^;]+;/g) ?? [];

/** Moves what an element has in common with the one before it to a group, which stays for as long as it fits. */
export class Inheritance {
  private readonly states = new Map<string, State>();
  private start = this.stateOf([], '', '');
  private state = this.start;
  private steps = 0;

  /** For when the groups have been closed. */
  reset(): void {
    this.state = this.start;
  }

  place(style: string): Placement {
    let next = this.state.next.get(style);
    if (!next) {
      if (++this.steps % MAX_REMEMBERED === 0) {
        this.states.clear();
        this.start = this.stateOf([], '', '');
      }
      this.state.next.set(style, (next = this.step(style)));
    }
    return (this.state = next);
  }

  private step(style: string): State {
    const wanted = declarationsOf(style);
    const misfit = this.state.groups.findIndex((group) => declarationsOf(group).some((each) => !wanted.includes(each)));
    const groups = this.state.groups.slice(0, misfit < 0 ? undefined : misfit);
    const inherited = groups.flatMap(declarationsOf);
    const before = declarationsOf(this.state.style);
    const left = wanted.filter((each) => !inherited.includes(each));
    const shared = left.filter((each) => before.includes(each)).join('');
    if (shared.length < LEAST_SHARED_LENGTH || groups.length === MAX_DEPTH)
      return this.stateOf(groups, left.join(''), style);
    return this.stateOf([...groups, shared], left.filter((each) => !before.includes(each)).join(''), style);
  }

  private stateOf(groups: readonly string[], own: string, style: string): State {
    const key = [...groups, own, style].join('|');
    const state = this.states.get(key) ?? { groups, own, style, next: new Map<string, State>() };
    this.states.set(key, state);
    return state;
  }
}

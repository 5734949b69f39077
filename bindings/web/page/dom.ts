// Builds nodes. A string always becomes text, never markup.

export type Child = Node | string | false | null | undefined;

function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== null && child !== undefined);
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...present(children));
  return element;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...present(children));
}

export function button(className: string, action: () => unknown, ...children: Child[]): HTMLButtonElement {
  return Object.assign(el("button", className, ...children), { type: "button", onclick: () => void action() });
}

/** Names a control that has no words of its own. */
export function labelled<E extends HTMLElement>(label: string, element: E): E {
  return Object.assign(element, { ariaLabel: label, title: label });
}

export function select(label: string, choices: [string, string][], chosen: string): HTMLSelectElement {
  const options = choices.map(([value, text]) => new Option(text, value, false, value === chosen));
  return labelled(label, el("select", "", ...options));
}

export function byId<E extends HTMLElement>(id: string, kind: new () => E): E {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page lacks #${id}`);
  return element;
}

/** Wires a list of tabs for the pointer and the arrow keys, and gives the way to mark one as chosen. */
export function tabs(list: HTMLElement, choose: (name: string) => void): (name: string) => void {
  const all = [...list.querySelectorAll("button")];
  for (const [index, tab] of all.entries()) {
    tab.onclick = () => choose(tab.name);
    tab.onkeydown = ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
      const next = step === undefined ? undefined : all.at((index + step) % all.length);
      next?.focus();
      next?.click();
    };
  }
  return (name) => {
    for (const tab of all) {
      tab.ariaSelected = String(tab.name === name);
      tab.tabIndex = tab.name === name ? 0 : -1;
    }
  };
}

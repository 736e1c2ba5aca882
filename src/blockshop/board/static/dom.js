// Building elements. Children that are text become text nodes, so a name can never act as markup.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const button = (label, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, label);

const shown = new WeakMap();

// Rebuilds a part only if its data has changed, so that focus and open menus survive each poll.
export function fill(parent, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(parent) === key) return false;
  shown.set(parent, key);
  parent.replaceChildren(...build(data));
  return true;
}

export const fillList = (list, lines) => fill(list, lines, () => lines.map((line) => element("li", {}, line)));

// Fills a menu from pairs of a value and a label. The choice stays if it is still on offer.
export function fillMenu(menu, pairs) {
  const chosen = menu.value;
  fill(menu, pairs, () => pairs.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

export function onSubmit(form, handle) {
  form.onsubmit = (event) => {
    event.preventDefault();
    handle(form.elements);
  };
}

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

export const span = (className, ...children) => element("span", { className }, ...children);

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

// A row of a table. Its first cell is its heading.
export const tableRow = ([heading, ...cells]) =>
  element("tr", {}, element("th", { scope: "row" }, heading), ...cells.map((cell) => element("td", {}, cell)));

export const headingRow = (headings) => element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));

// `take` resolves to whether the new choice was accepted. If it was not, the menu goes back.
export function menu(label, pairs, chosen, take) {
  const options = pairs.map(([value, text]) => new Option(text, value, false, value === chosen));
  const onchange = async ({ target }) => (await take(target.value)) || (target.value = chosen);
  return element("select", { ariaLabel: label, onchange }, ...options);
}

// The message at the foot of the window. Null takes it away.
export function tell(message) {
  byId("message-text").textContent = message ?? "";
  byId("message").hidden = !message;
}

// What the tab keeps over a reload, if the browser lets it: one that blocks cookies blocks this too.
export function remembered(key, value) {
  try {
    if (value !== undefined) sessionStorage.setItem(key, value);
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

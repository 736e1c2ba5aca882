// What counts as one press of a button or a key, and the keys for undo.
import { byId } from "./dom.js";

// The Latin letter of a shortcut. On a layout without such letters, that of the key's position.
export function letter({ key = "", code = "" }) {
  return (/^[\x20-\x7e]$/.test(key) || !code.startsWith("Key") ? key : code.slice(3)).toLowerCase();
}

// After the first click something else may lie under the pointer, such as Solve in place of Stop. So the
// second half of a double click, or a held Enter, works only on what is made to be pressed again and again.
function passOver(event) {
  if (event.target.closest("[data-repeats], .gantt")) return;
  event.preventDefault();
  event.stopPropagation();
}
addEventListener("click", (event) => event.detail > 1 && event.target.closest("button") && passOver(event), true);
addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && passOver(event), true);

// A field has Ctrl-Z to itself only while it holds typing that has not been sent.
let typedIn = null;
addEventListener("input", ({ target, inputType }) => (typedIn = inputType ? target : null));
for (const type of ["submit", "focusout"]) addEventListener(type, () => (typedIn = null));

addEventListener("keydown", (event) => {
  const step = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[letter(event)];
  if (!step || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  if (event.target === typedIn || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  byId(step).click();
});

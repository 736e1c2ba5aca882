// Keeps the keyboard's place when the control that has it is rebuilt, hidden or disabled.
const CONTROLS = "button, input, select, summary, [tabindex]";

const usable = (control) => control.isConnected && !control.matches(":disabled") && control.getClientRects().length > 0;

// Each part around the control, from the innermost, with the control's rank among the part's controls.
function surroundings(control) {
  const parts = [];
  for (let part = control.parentElement; part; part = part.parentElement) {
    parts.push([part, [...part.querySelectorAll(CONTROLS)].indexOf(control)]);
  }
  return parts;
}

// In the innermost part that is left: the control that now has its rank, or the nearest. A page that has
// just appeared names its own.
function heir(parts) {
  for (const [part, rank] of parts) {
    if (part.matches("main")) return [...part.querySelectorAll("[data-first]")].find(usable);
    const controls = [...part.querySelectorAll(CONTROLS)];
    const nearest = controls.slice(rank).find(usable) ?? controls.findLast(usable);
    if (nearest) return nearest;
  }
}

let displaced = null; // A control that was disabled, and the one that has the focus in its place.

export function keepingFocus(render) {
  const held = document.activeElement, parts = held?.matches(CONTROLS) ? surroundings(held) : [];
  render();
  if (displaced && displaced.by !== held) displaced = null;
  if (displaced && usable(displaced.control)) {
    displaced.control.focus({ preventScroll: true });
    displaced = null;
  } else if (parts.length && !usable(held) && [held, document.body].includes(document.activeElement)) {
    heir(parts)?.focus({ preventScroll: true });
    displaced = held.isConnected ? { control: held, by: document.activeElement } : null;
  }
}

// Dragging a row of a list to another place: by mouse anywhere on the row, by finger on its grip.
import { byId } from "./dom.js";

const EDGE = 24; // Pixels. Dragged nearer than this to an end of the list, a row makes it scroll.
const REACH = 70; // Let go further than this outside the list, it stays where it was.

export function allowDragging(list, rowHeight, { choose, drop, count }) {
  const marker = byId("marker");
  let drag = null;

  const placeAt = (y) => Math.floor((y - list.getBoundingClientRect().top + list.scrollTop) / rowHeight);

  function inReach() {
    const { top, bottom, left, right } = list.getBoundingClientRect();
    return Math.max(top - drag.y, drag.y - bottom, left - drag.x, drag.x - right) <= REACH;
  }

  function follow() {
    const { top, bottom } = list.getBoundingClientRect();
    const pointed = Math.max(0, Math.min(placeAt(Math.max(top, Math.min(drag.y, bottom - 1))), count() - 1));
    drag.to = inReach() ? pointed : drag.from;
    marker.hidden = drag.to === drag.from;
    marker.dataset.label = `Position ${drag.to + 1}`;
    marker.style.top = `${Math.max(1, (drag.to + (drag.to > drag.from)) * rowHeight - 2)}px`;
  }

  function scrollAtEdges() {
    if (!drag) return;
    const { top, bottom } = list.getBoundingClientRect();
    if (inReach()) list.scrollTop += (Math.min(0, drag.y - top - EDGE) + Math.max(0, drag.y - bottom + EDGE)) / 3;
    follow();
    requestAnimationFrame(scrollAtEdges);
  }

  function end() {
    drag = null;
    marker.hidden = true;
    list.classList.remove("dragging");
  }

  list.onpointerdown = (event) => {
    if (event.button !== 0 || !event.target.closest(".job")) return;
    const from = placeAt(event.clientY), byGrip = event.pointerType !== "touch" || event.target.matches(".grip");
    // A finger elsewhere may be about to scroll. If it is not, a click follows.
    if (!byGrip) return;
    if (!list.matches(".busy")) drag = { from, to: from, began: event.clientY };
    list.setPointerCapture(event.pointerId);
    list.focus({ preventScroll: true, focusVisible: false });
    choose(from);
  };
  // The row that was pressed may be drawn anew, and WebKit would then give the focus to nothing.
  list.onmousedown = (event) => event.offsetX < list.clientWidth && event.preventDefault();
  list.onclick = (event) => {
    list.focus({ preventScroll: true, focusVisible: false });
    if (event.target.closest(".job")) choose(placeAt(event.clientY));
  };
  list.onpointermove = (event) => {
    if (!drag) return;
    Object.assign(drag, { x: event.clientX, y: event.clientY });
    if (list.matches(".dragging")) return follow();
    // Less than half a row is a click that slipped.
    if (Math.abs(drag.y - drag.began) < rowHeight / 2) return;
    list.classList.add("dragging");
    scrollAtEdges();
  };
  list.onpointerup = () => drag && drag.to !== drag.from && drop(drag.to);
  list.onlostpointercapture = end;
  list.addEventListener("keydown", ({ key }) => key === "Escape" && end());
}

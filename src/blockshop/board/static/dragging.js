// Dragging a row of a list to another place: by mouse anywhere on the row, by finger on its grip.
import { byId } from "./dom.js";

const SLACK = 5; // Pixels that a click may wander.
const EDGE = 24; // Nearer than this to an end of the list, it scrolls.

export function allowDragging(list, rowHeight, { choose, drop, count }) {
  const marker = byId("marker");
  let drag = null;

  const offset = (y) => y - list.getBoundingClientRect().top + list.scrollTop;
  const placeAt = (y) => Math.floor(offset(y) / rowHeight);

  function follow() {
    const { top, bottom } = list.getBoundingClientRect();
    drag.to = Math.max(0, Math.min(placeAt(Math.max(top, Math.min(drag.y, bottom - 1))), count() - 1));
    marker.hidden = drag.to === drag.from;
    marker.dataset.label = `Position ${drag.to + 1}`;
    marker.style.top = `${Math.max(1, (drag.to + (drag.to > drag.from)) * rowHeight - 2)}px`;
  }

  function scrollAtEdges() {
    if (!drag) return;
    const { top, bottom } = list.getBoundingClientRect();
    list.scrollTop += (Math.min(0, drag.y - top - EDGE) + Math.max(0, drag.y - bottom + EDGE)) / 3;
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
    if (!list.matches(".busy")) drag = { from, to: from, began: event.clientY, y: event.clientY };
    list.setPointerCapture(event.pointerId);
    list.focus({ preventScroll: true });
    choose(from);
  };
  list.onclick = (event) => event.target.closest(".job") && choose(placeAt(event.clientY));
  list.onpointermove = (event) => {
    if (!drag) return;
    drag.y = event.clientY;
    if (list.matches(".dragging")) return follow();
    if (Math.abs(drag.y - drag.began) <= SLACK) return;
    list.classList.add("dragging");
    scrollAtEdges();
  };
  list.onpointerup = () => drag && drag.to !== drag.from && drop(drag.to);
  list.onlostpointercapture = end;
  list.addEventListener("keydown", ({ key }) => key === "Escape" && end());
}

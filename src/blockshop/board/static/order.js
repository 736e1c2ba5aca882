// The list of jobs, and which of them is chosen. Only the rows in view exist.
import { looking, refresh, state, watch } from "./api.js";
import { byId, element, fill, span } from "./dom.js";

export const ROW = 44;
const SPARE_ROWS = 5;
const NAME_END = 10; // Long names tend to differ at the end, so these last letters are never cut off.
const list = byId("order"), rows = byId("rows");

export let chosen = null; // The job's index in the instance, which no move changes.
export const order = () => state.plan.schedule.order;
export const chosenPlace = () => (state.plan ? order().jobs.indexOf(chosen) : -1);
export const within = (place) => Math.max(0, Math.min(place, order().jobs.length - 1));

function name(text) {
  const letters = [...text], cut = letters.length > 2 * NAME_END ? letters.length - NAME_END : letters.length;
  return span("name", span("cut", letters.slice(0, cut).join("")), letters.slice(cut).join(""));
}

function row(place) {
  const { jobs, names, what, where, fixed, finishes, late, forbidden } = order(), pinned = place < state.plan.pins;
  const tags = [
    forbidden.includes(place) && span("tag bad", "forbidden"),
    pinned && span("tag", place < state.plan.started ? "started" : "pinned"),
    where?.[place] && span(fixed[place] ? "tag where fixed" : "tag where", where[place]),
  ];
  const title = [names[place], what[place], where?.[place] && `${fixed[place] ? "fixed on" : "on"} ${where[place]}`];
  const made = element(
    "div",
    { id: `job-${jobs[place]}`, className: pinned ? "job pinned" : "job", role: "option", title: title.filter(Boolean).join(", ") },
    span("grip"),
    span("place", String(place + 1)),
    span("line", name(names[place]), span("detail cut", what[place]), span("late", late[place])),
    span("line", span("detail cut", finishes[place]), ...tags.filter(Boolean)),
  );
  Object.assign(made, { ariaPosInSet: place + 1, ariaSetSize: jobs.length });
  made.style.top = `${place * ROW}px`;
  return made;
}

function draw() {
  if (!state?.plan) return;
  const count = order().jobs.length;
  rows.style.setProperty("--digits", String(count).length);
  rows.style.height = `${count * ROW}px`;
  const first = Math.max(0, Math.floor(list.scrollTop / ROW) - SPARE_ROWS);
  const last = Math.min(count, Math.ceil((list.scrollTop + list.clientHeight) / ROW) + SPARE_ROWS);
  fill(rows, [state.plan.key, first, last], () => Array.from({ length: last - first }, (_, at) => row(first + at)));
  for (const one of rows.children) one.ariaSelected = String(one.id === `job-${chosen}`);
  list.classList.toggle("busy", Boolean(state.search));
  list.setAttribute("aria-activedescendant", chosen === null ? "" : `job-${chosen}`);
}

export function reveal() {
  const top = chosenPlace() * ROW;
  if (top >= 0) list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ROW - list.clientHeight));
  draw();
}

// Null chooses none.
export function choose(place) {
  chosen = place === null ? null : order().jobs[within(place)];
  looking.job = chosen ?? "";
  reveal();
  dispatchEvent(new Event("jobchosen"));
  refresh();
}

list.onscroll = draw;
new ResizeObserver(draw).observe(list);

watch(({ plan }, before) => {
  if (plan?.identity !== before?.plan?.identity) [chosen, looking.job, list.scrollTop] = [null, "", 0];
  draw();
});

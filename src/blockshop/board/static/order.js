// The list of jobs: choosing one, moving it by button or key, and pinning. Only the rows in view exist.
import { act, state, watch } from "./api.js";
import { byId, element, onSubmit } from "./dom.js";
import { allowDragging } from "./dragging.js";

const ROW = 44, SPARE_ROWS = 5, PAGE = 10;
const list = byId("order"), rows = byId("rows");
let chosen = null; // The job's index in the instance, which no move changes.

const order = () => state.plan.schedule.order;
export const chosenPlace = () => (state.plan ? order().jobs.indexOf(chosen) : -1);

const span = (className, ...children) => element("span", { className }, ...children);

function row(place) {
  const { jobs, names, families, finishes, late, forbidden } = order(), pinned = place < state.plan.pins;
  const tags = [pinned && span("tag", "pinned"), forbidden.includes(place) && span("tag bad", "forbidden")].filter(Boolean);
  const made = element(
    "div",
    { id: `job-${jobs[place]}`, className: pinned ? "job pinned" : "job", role: "option", title: names[place] },
    span("grip"),
    span("place", String(place + 1)),
    span("line", span("name", names[place]), span("late", late[place])),
    span("line", span("detail", [`Done ${finishes[place]}`, families?.[place]].filter(Boolean).join(" · ")), ...tags),
  );
  Object.assign(made, { ariaSelected: String(jobs[place] === chosen), ariaPosInSet: place + 1, ariaSetSize: jobs.length });
  made.style.top = `${place * ROW}px`;
  return made;
}

function drawRows() {
  if (!state?.plan) return;
  const count = order().jobs.length;
  rows.style.setProperty("--digits", String(count).length);
  rows.style.height = `${count * ROW}px`;
  const first = Math.max(0, Math.floor(list.scrollTop / ROW) - SPARE_ROWS);
  const last = Math.min(count, Math.ceil((list.scrollTop + list.clientHeight) / ROW) + SPARE_ROWS);
  rows.replaceChildren(...Array.from({ length: last - first }, (_, at) => row(first + at)));
}

function draw() {
  const place = chosenPlace(), count = order().jobs.length, { pins } = state.plan, busy = Boolean(state.search);
  drawRows();
  list.classList.toggle("busy", busy);
  list.setAttribute("aria-activedescendant", place < 0 ? "" : `job-${chosen}`);
  byId("job-tools").disabled = busy || place < 0;
  byId("move-up").disabled = place === 0;
  byId("move-down").disabled = place === count - 1;
  Object.assign(byId("position"), { max: count, value: place < 0 ? "" : place + 1 });
  byId("pin").textContent = place < 0 ? "Pin" : place < pins ? "Unpin" : `Pin ${place ? "1–" : ""}${place + 1}`;
  byId("unpin").hidden = !pins;
  byId("unpin").disabled = busy;
}

function reveal() {
  const top = chosenPlace() * ROW;
  list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ROW - list.clientHeight));
  drawRows();
}

const within = (place) => Math.max(0, Math.min(place, order().jobs.length - 1));

export function choose(place) {
  chosen = order().jobs[within(place)];
  draw();
  reveal();
  dispatchEvent(new Event("jobchosen"));
}

// Keys can come faster than answers, so the target is worked out from where the job is when its turn comes.
async function move(target) {
  const job = chosen;
  if (job === null || state.search) return;
  await act("move", () => ({ job, place: within(target(order().jobs.indexOf(job))) }));
  reveal();
  byId("spoken").textContent = `${order().names[chosenPlace()]} is at position ${chosenPlace() + 1}.`;
}

function togglePin() {
  if (chosen === null || state.search) return;
  act("pin", () => ({ count: chosenPlace() + (chosenPlace() < state.plan.pins ? 0 : 1) }));
}

const TARGETS = {
  ArrowUp: (place) => place - 1,
  ArrowDown: (place) => place + 1,
  PageUp: (place) => place - PAGE,
  PageDown: (place) => place + PAGE,
  Home: () => 0,
  End: () => Infinity,
};

list.onkeydown = (event) => {
  const target = TARGETS[event.key];
  if (target && (event.shiftKey || event.altKey)) move(target);
  else if (target) choose(target(chosenPlace()));
  else if (event.key.toLowerCase() === "p" && !event.ctrlKey && !event.metaKey) togglePin();
  else return;
  event.preventDefault();
};

// From the chosen job on, or from the next, round to the start.
function find(skip) {
  const wanted = byId("find").value.trim().toLowerCase(), from = Math.max(0, chosenPlace() + skip);
  const names = order().names.map((name) => name.toLowerCase());
  const matches = names.flatMap((name, place) => (wanted && name.includes(wanted) ? [place] : []));
  const exact = skip ? undefined : matches.find((place) => names[place] === wanted);
  byId("find").ariaInvalid = String(Boolean(wanted) && !matches.length);
  if (matches.length) choose(exact ?? matches.find((place) => place >= from) ?? matches[0]);
}

byId("find").oninput = () => find(0);
byId("find").onkeydown = ({ key }) => key === "Enter" && find(1);
byId("move-up").onclick = () => move(TARGETS.ArrowUp);
byId("move-down").onclick = () => move(TARGETS.ArrowDown);
onSubmit(byId("job-form"), ({ position: { valueAsNumber } }) => move(() => valueAsNumber - 1));
byId("pin").onclick = togglePin;
byId("unpin").onclick = () => act("pin", { count: 0 });
list.onscroll = drawRows;
new ResizeObserver(drawRows).observe(list);
allowDragging(list, ROW, { choose, drop: (place) => move(() => place), count: () => order().jobs.length });

watch(({ plan }, before) => {
  if (plan?.identity !== before?.plan?.identity) [chosen, list.scrollTop] = [null, 0];
  if (plan) draw();
});

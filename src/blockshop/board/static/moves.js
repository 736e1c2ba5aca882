// Moving and pinning the chosen job, by button, key or drag.
import { act, isWaiting, state, watch } from "./api.js";
import { byId, onSubmit } from "./dom.js";
import { allowDragging } from "./dragging.js";
import { ROW, choose, chosen, chosenPlace, order, reveal, within } from "./order.js";
import { letter } from "./presses.js";

const PAGE = 10;
const TARGETS = {
  ArrowUp: (place) => place - 1,
  ArrowDown: (place) => place + 1,
  PageUp: (place) => place - PAGE,
  PageDown: (place) => place + PAGE,
  Home: () => 0,
  End: () => Infinity,
};
const SIDES = { ArrowLeft: -1, ArrowRight: 1 };
const list = byId("order");

const canEdit = () => chosen !== null && !state.search;

function announce() {
  const place = chosenPlace(), { names, where } = order();
  reveal();
  if (place >= 0) byId("spoken").textContent = `${names[place]} is at position ${place + 1}${where ? `, on ${where[place]}` : ""}.`;
}

// Keys can come faster than answers, so the target is worked out from where the job is when its turn comes.
// A key that is `held` goes no faster than the answers, and its moves are one step to undo.
async function move(target, held = false) {
  const job = chosen;
  if (!canEdit() || (held && isWaiting())) return;
  await act("move", () => ({ job, place: within(target(order().jobs.indexOf(job))), held }));
  announce();
}

async function moveAside(by) {
  const job = chosen;
  if (!canEdit() || !order().where) return;
  await act("sidestep", () => ({ job, by }));
  announce();
}

function togglePin() {
  const job = chosen;
  if (!canEdit()) return;
  act("pin", () => {
    const place = order().jobs.indexOf(job);
    return { count: place < state.plan.pins ? place : place + 1 };
  });
}

list.onkeydown = (event) => {
  const { key, repeat } = event, target = TARGETS[key];
  if (target && (event.shiftKey || event.altKey)) move(target, repeat);
  else if (target) choose(target(chosenPlace()));
  else if (SIDES[key] && event.shiftKey) repeat || moveAside(SIDES[key]);
  else if (key === "Enter") byId("job").focus();
  else if (letter(event) === "p" && !event.ctrlKey && !event.metaKey) repeat || togglePin();
  else return;
  event.preventDefault();
};

for (const [id, target] of [["move-up", TARGETS.ArrowUp], ["move-down", TARGETS.ArrowDown]]) {
  byId(id).onclick = () => move(target);
  byId(id).onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    move(target, event.repeat);
  };
}
onSubmit(byId("job-form"), ({ position: { valueAsNumber } }) => move(() => valueAsNumber - 1));
byId("pin").onclick = togglePin;
byId("unpin").onclick = () => act("pin", { count: 0 });
allowDragging(list, ROW, { choose, drop: (place) => move(() => place), count: () => order().jobs.length });

let shownPlace = null;

function drawTools() {
  if (!state.plan) return;
  const place = chosenPlace(), count = order().jobs.length, { pins } = state.plan;
  byId("job-tools").disabled = !canEdit();
  // Not `disabled`, which would take the focus away at the end of a run of moves.
  byId("move-up").ariaDisabled = String(place === 0);
  byId("move-down").ariaDisabled = String(place === count - 1);
  byId("position").max = count;
  // An answer may come while a position is being typed.
  if (place !== shownPlace || document.activeElement !== byId("position")) byId("position").value = place < 0 ? "" : place + 1;
  shownPlace = place;
  byId("pin").textContent = place < 0 ? "Pin" : place < pins ? "Unpin" : `Pin ${place ? "1–" : ""}${place + 1}`;
  byId("unpin").hidden = !pins;
  byId("unpin").disabled = Boolean(state.search);
  byId("route-help").hidden = !order().where;
}

addEventListener("jobchosen", drawTools);
watch(drawTools);

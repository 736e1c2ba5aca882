// The goal, Solve and Stop, the verdict, and the figures of the order on show.
import { act, watch } from "./api.js";
import { byId, element, fill, fillList, remembered } from "./dom.js";

const STAGES = {
  solve: "Searching",
  compare: "Solving the line without your changes, to compare",
  tradeoff: "Finding the trade-off",
  why: "Trying remedies",
  promise: "Finding the earliest date",
};

export const timeLimit = () => Number(byId("limit").value);
export const solve = () => act("solve", { seconds: timeLimit() });

byId("limit").value = remembered("limit") ?? byId("limit").value;
byId("limit").onchange = () => remembered("limit", byId("limit").value);
byId("goal").onchange = ({ target }) => act("goal", { goal: target.value });
byId("solve").onclick = solve;
byId("stop").onclick = () => act("stop");

function number(tag, name, { value, text }) {
  const made = element(tag, {}, text);
  Object.assign(made.dataset, { name, value });
  return made;
}

const card = (figure) => element(
  "div",
  {},
  element("span", { className: "label" }, figure.label),
  number("strong", figure.name, figure),
  element("span", { className: "muted" }, figure.note),
  element("span", { className: `change ${figure.tone}` }, figure.change),
);

const goalOption = ({ value, label, usable }) => element("option", { value, disabled: !usable }, label);

watch(({ plan, search, failure }) => {
  if (!plan) return;
  fill(byId("goal"), plan.goals, (goals) => goals.map(goalOption));
  byId("goal").value = plan.goal;
  byId("goal").disabled = byId("limit").disabled = Boolean(search);
  byId("solve").hidden = Boolean(search);
  byId("solve").textContent = plan.pins ? "Solve the rest" : "Solve";
  byId("stop").hidden = byId("searching").hidden = !search;
  byId("search").classList.toggle("running", Boolean(search));
  if (search) {
    byId("stage").textContent = `${STAGES[search.stage]}: ${Math.floor(search.elapsed)} of at most ${search.seconds} s`;
    byId("elapsed").value = search.elapsed / search.seconds;
  }
  Object.assign(byId("badge"), { textContent: plan.verdict.badge, className: `badge ${plan.verdict.tone}` });
  byId("verdict").textContent = plan.verdict.sentence;
  byId("since").textContent = plan.again.changed?.summary ?? "";
  fillList(byId("alerts"), [...(failure ? [failure] : []), ...plan.alerts]);
  fill(byId("figures"), plan.figures, (figures) => figures.map(card));
  fill(byId("bound"), plan.bound, (bound) => (bound ? [number("span", "bound", bound)] : []));
  byId("against").textContent = plan.against ? `Compared with ${plan.against}.` : "";
});

// Trying a change to the line, and the table of before and after.
import { act, state, watch } from "./api.js";
import { button, byId, element, fill, fillMenu, onSubmit } from "./dom.js";
import { solve } from "./search.js";

const [buffer, period, clock] = ["buffer-form", "period-form", "clock-form"].map(byId);
const kind = () => document.querySelector("[name=kind]:checked").value;
const WHOLE_LINE = "";

// The form for this kind of change, or the reason why there is none.
function formFor({ machines, start, onShifts }) {
  if (kind() === "buffer") return machines.length > 1 ? buffer : "A line of one machine has no place for a buffer.";
  if (kind() === "shift" && !onShifts.length) {
    return "Every machine runs at all hours, so there is no shift to add. To plan with working hours, give the workbook a sheet “Shifts”, or drop a table of them here.";
  }
  return start ? period : clock;
}

function drawForm() {
  const { line } = state.plan, form = formFor(line), pairs = (names) => names.map((name) => [name, name]);
  for (const one of [buffer, period, clock]) one.hidden = one !== form;
  byId("no-form").textContent = typeof form === "string" ? form : "";
  fillMenu(buffer.elements.after, line.buffers.map((size, at) => [line.machines[at], `${line.machines[at]} (now ${size ?? "unlimited"})`]));
  const machines = kind() === "shift" ? [[WHOLE_LINE, "The whole line"], ...pairs(line.onShifts)] : [...pairs(line.machines), [WHOLE_LINE, "The whole line"]];
  fillMenu(period.elements.machine, machines);
  byId("clock-unit").hidden = clock.elements.unit.disabled = Boolean(line.unit);
}

function suggestOnePlaceMore() {
  const size = state.plan.line.buffers[buffer.elements.after.selectedIndex];
  buffer.elements.places.value = (size ?? 0) + 1;
}

// Downtime from the plan's start, and an extra shift from the end of the first one.
function suggestPeriod() {
  const { start, offShift } = state.plan.line, { machine, begins, hours } = period.elements;
  [begins.value, hours.value] = kind() === "shift" ? [offShift ?? "", 8] : [start ?? "", 4];
  machine.selectedIndex = 0;
}

for (const radio of document.getElementsByName("kind")) {
  radio.onchange = () => {
    drawForm();
    suggestPeriod();
  };
}
buffer.elements.after.onchange = suggestOnePlaceMore;
onSubmit(buffer, ({ after, places }) => act("buffer", { after: after.value, places: places.value ? places.valueAsNumber : null }));
onSubmit(period, ({ machine, begins, hours }) => act(kind(), { machine: machine.value || null, begins: begins.value, hours: hours.valueAsNumber }));
onSubmit(clock, ({ start, unit }) => act("clock", { start: start.value, unit: unit.value }));
clock.elements.start.value = `${new Date().toLocaleDateString("sv")}T06:00`;
byId("solve-changed").onclick = solve;

const changeRow = (text, change) =>
  element("li", {}, element("span", {}, text), button("Remove", () => act("revert", { change }), { className: "link" }));

function comparisonRows({ before, after, rows }) {
  const heading = (text, under = "") => element("th", { scope: "col" }, text, element("small", {}, under));
  const cell = (text, className = "") => element("td", { className }, text);
  return [
    element("tr", {}, heading(""), heading("Before", before), heading("After", after), heading("Difference")),
    ...rows.map((row) => element("tr", {}, element("th", { scope: "row" }, row.label), cell(row.before), cell(row.after), cell(row.change, row.tone))),
  ];
}

watch(({ plan, search }, before) => {
  if (!plan) return;
  const { line, comparison } = plan, was = before?.plan?.line;
  drawForm();
  if (plan.identity !== before?.plan?.identity) suggestPeriod();
  if (String(line.buffers) !== String(was?.buffers)) suggestOnePlaceMore();
  byId("line-tools").disabled = Boolean(search);
  fill(byId("changes"), line.changes, (changes) => changes.map(changeRow));
  byId("comparing").hidden = !comparison;
  if (!comparison) return;
  fill(byId("comparison"), comparison, comparisonRows);
  byId("comparison-note").textContent = search ? "" : comparison.note;
  byId("solve-changed").hidden = comparison.solved || Boolean(search);
});

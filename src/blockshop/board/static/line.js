// Trying a change to the line, and the table of before and after.
import { act, state, watch } from "./api.js";
import { button, byId, element, fill, fillList, fillMenu, onSubmit, span } from "./dom.js";
import { solve } from "./search.js";

const forms = ["buffer-form", "link-form", "copy-form", "period-form", "clock-form"].map(byId);
const [buffer, link, copy, period, clock] = forms;
const kind = () => document.querySelector("[name=kind]:checked").value;
const WHOLE_LINE = "";

// The form for this kind of change, or the reason why there is none.
function formFor({ followed, start, onShifts }) {
  if (kind() === "copy") return copy;
  if (kind() === "buffer") return followed.length ? buffer : "A line of one step has no place for a buffer.";
  if (kind() === "link") return followed.length ? link : "A line of one step has nothing to link.";
  if (kind() === "shift" && !onShifts.length) {
    return "Every machine runs at all hours, so there is no shift to add. To plan with working hours, give the workbook a sheet “Shifts”, or drop a table of them here.";
  }
  return start ? period : clock;
}

// Only the field that the kind of link needs.
function drawLinkFields() {
  const { rule, time, held, together } = link.elements;
  const needed = { held_until: held, together }[rule.value] ?? time;
  for (const field of [time, held, together]) field.closest("label").hidden = field.disabled = field !== needed;
  return needed;
}

function drawForm() {
  const { line } = state.plan, form = formFor(line), pairs = (names) => names.map((name) => [name, name]);
  for (const one of forms) one.hidden = one !== form;
  byId("no-form").textContent = typeof form === "string" ? form : "";
  fillMenu(buffer.elements.after, line.followed.map((name, at) => [name, `${name} (now ${line.buffers[at] ?? "unlimited"})`]));
  fillMenu(link.elements.after, pairs(line.followed));
  fillMenu(copy.elements.machine, pairs(line.machines));
  const machines = kind() === "shift" ? [[WHOLE_LINE, "The whole line"], ...pairs(line.onShifts)] : [...pairs(line.machines), [WHOLE_LINE, "The whole line"]];
  fillMenu(period.elements.machine, machines);
  byId("link-unit").textContent = line.unit ? `Time in ${line.unit}` : "Time";
  byId("clock-unit").hidden = clock.elements.unit.disabled = Boolean(line.unit);
  drawLinkFields();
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
link.elements.rule.onchange = drawLinkFields;
onSubmit(link, ({ after, rule }) => {
  const { value } = drawLinkFields(), typed = { held_until: String, together: Boolean }[rule.value] ?? Number;
  act("link", { after: after.value, kind: rule.value, value: value ? typed(value) : null });
});
onSubmit(copy, ({ machine }) => act("copy", { machine: machine.value }));
onSubmit(period, ({ machine, begins, hours }) => act(kind(), { machine: machine.value || null, begins: begins.value, hours: hours.valueAsNumber }));
onSubmit(clock, ({ start, unit }) => act("clock", { start: start.value, unit: unit.value }));
clock.elements.start.value = `${new Date().toLocaleDateString("sv")}T06:00`;
byId("solve-changed").onclick = solve;

function changeRow(text, remark, change) {
  const remove = button("Remove", () => act("revert", { change }), { className: "link" });
  return element("li", {}, span("", text, ...(remark ? [span("remark", `This changes nothing. ${remark}`)] : [])), remove);
}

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
  if (line.start !== was?.start) suggestPeriod();
  if (String(line.buffers) !== String(was?.buffers)) suggestOnePlaceMore();
  byId("line-tools").disabled = Boolean(search);
  fill(byId("changes"), [line.changes, line.remarks], () => line.changes.map((text, at) => changeRow(text, line.remarks[at], at)));
  fillList(byId("rules"), line.rules);
  byId("rules-part").hidden = !line.rules.length;
  byId("change-count").textContent = line.changes.length || "";
  byId("comparing").hidden = !comparison;
  if (!comparison) return;
  fill(byId("comparison"), comparison, comparisonRows);
  byId("comparison-note").textContent = search ? "" : comparison.note;
  byId("solve-changed").hidden = comparison.solved || Boolean(search);
});

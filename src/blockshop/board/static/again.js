// Planning again: the previous plan, the progress since, the terms, and what has changed.
import { act, watch } from "./api.js";
import { byId, fill, headingRow, onSubmit, tableRow } from "./dom.js";
import { solve, timeLimit } from "./search.js";
import { openTab } from "./tabs.js";

const form = byId("terms-form");

function sendTerms() {
  const { now, moves, tolerance } = form.elements;
  return act("terms", { now: now.value, max_moves: moves.value ? moves.valueAsNumber : null, tolerance: tolerance.value });
}

onSubmit(form, sendTerms);
byId("solve-again").onclick = async () => form.reportValidity() && (await sendTerms()) && solve();
byId("weigh-moves").onclick = async () => {
  if (!form.reportValidity() || !(await sendTerms())) return;
  byId("show-tradeoff").focus();
  openTab(byId("show-tradeoff"));
  act("moves", { seconds: timeLimit() });
};
byId("keep-previous").onclick = () => act("keep");
for (const what of ["previous", "progress"]) byId(`forget-${what}`).onclick = () => act("forget", { what });

const changedRows = (rows) => (rows.length ? [headingRow(["Job", "", "Before", "Now"]), ...rows.map(tableRow)] : []);

watch(({ plan, search }, before) => {
  if (!plan) return;
  const { previous, progress, hasSheet, terms, changed } = plan.again, { now, moves, tolerance } = form.elements;
  byId("again-tools").disabled = Boolean(search);
  for (const [what, name] of [["previous", previous], ["progress", progress]]) {
    byId(`${what}-name`).textContent = name ?? "none";
    byId(`forget-${what}`).hidden = !name;
  }
  if (!progress && hasSheet) byId("progress-name").textContent = "the sheet Progress";
  if (progress && !terms.now) byId("progress-name").append(", once you say what time it is");
  byId("progress-row").hidden = byId("weigh-moves").hidden = !previous;
  now.disabled = moves.disabled = !previous;
  // A plan without dates counts from 0.
  const type = plan.line.start ? "datetime-local" : "text";
  if (now.type !== type) now.type = type;
  if (JSON.stringify(terms) !== JSON.stringify(before?.plan?.again.terms)) {
    [now.value, moves.value, tolerance.value] = [terms.now, terms.max_moves ?? "", terms.tolerance];
  }
  byId("changed-summary").textContent = changed?.summary ?? "";
  fill(byId("changed"), changed?.rows ?? [], changedRows);
});

// The panel of the chosen job: its dates and times, its route, why it ends when it does, and what can be promised.
import { act, watch } from "./api.js";
import { button, byId, element, fill, fillList, headingRow, menu, span, tableRow } from "./dom.js";
import { choose, chosen } from "./order.js";

const forJob = (name, args = {}) => act(name, { job: chosen, ...args });

const fact = ([heading, text]) => element("div", {}, element("dt", {}, heading), element("dd", {}, text));

const stepRows = ([headings, ...steps]) => [headingRow(headings), ...steps.map(tableRow)];

function fork({ label, options, taken, fixed }) {
  const onchange = async ({ target }) => (await forJob("fix", { on: taken, fixed: !fixed })) || (target.checked = fixed);
  return element(
    "span",
    { className: "fork" },
    element("label", {}, `${label} `, menu(label, options, taken, (on) => forJob("fix", { on }))),
    element("label", { title: "Solving keeps the job there" }, element("input", { type: "checkbox", checked: fixed, onchange }), "Fixed"),
  );
}

function cause({ label, text, share }) {
  const bar = span("share");
  bar.style.width = `${100 * share}%`;
  return tableRow([label, bar, text]);
}

function remedy({ label, effect, helps }, at) {
  const words = span("", element("strong", {}, label), " ", span("muted", effect));
  const tryIt = button("Try it", () => forJob("remedy", { remedy: at }), { ariaLabel: `Try it: ${label}` });
  return element("li", {}, words, ...(helps ? [tryIt] : []));
}

function close() {
  choose(null);
  byId("order").focus();
}

byId("job-close").onclick = close;
byId("job").addEventListener("keydown", ({ key }) => key === "Escape" && byId("order").focus());
byId("ask-why").onclick = () => forJob("why");
byId("ask-promise").onclick = () => forJob("promise");
byId("take-promise").onclick = () => forJob("take", { regardless: false });
byId("take-soonest").onclick = () => forJob("take", { regardless: true });
addEventListener("jobchosen", () => (byId("job").hidden = chosen === null));

watch(({ plan, search }) => {
  byId("job").hidden = !plan || chosen === null;
  // An answer about the job that was chosen before is soon followed by the right one.
  if (plan?.job?.job !== chosen) return;
  const { name, facts, steps, started, forks, causes, why, promise } = plan.job;
  byId("job-name").textContent = `Job ${name}`;
  fill(byId("job-facts"), facts, () => facts.map(fact));
  fill(byId("job-steps"), steps, stepRows);
  fill(byId("job-forks"), [forks, chosen], () => forks.map(fork));
  byId("job-forks").disabled = Boolean(search) || started;
  byId("job-questions").disabled = Boolean(search);
  fill(byId("job-causes"), causes, () => [element("caption", {}, "The time up to its finish"), ...causes.map(cause)]);
  fillList(byId("job-findings"), [...(why?.findings ?? []), ...(promise?.findings ?? [])]);
  fill(byId("job-remedies"), why?.remedies ?? [], (remedies) => remedies.map(remedy));
  byId("ask-why").hidden = Boolean(why);
  byId("ask-promise").hidden = Boolean(promise) || started;
  byId("take-promise").hidden = !promise?.differs;
  byId("take-soonest").hidden = !promise?.sooner;
});

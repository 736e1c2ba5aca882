// The mapping as a grid: a row for each column of each table, with menus for what it means.
import { watch } from "./api.js";
import { byId, element, fill, headingRow, menu, span, tableRow } from "./dom.js";
import { readAgain } from "./reading.js";

const UNITS = ["seconds", "minutes", "hours", "days", "units/h", "units/min", "s/unit", "min/unit"];
// The meanings of a time, and those that belong to one machine.
const TIMED = ["machine", "setup", "time", "transport", "longest_wait"];
const BY_MACHINE = ["setup", "efficiency", "batch_size", "transport", "longest_wait", "held_until", "together"];
const OF_WORK = ["jobs", "products"];
const KNOWN = { stated: "You said so", sure: "Sure", guessed: "Guessed" };

const pairs = (names) => [...new Set(names)].map((name) => [name, name]);

// As the reader takes it: `transport:Oven (hours)`.
const spelt = ({ meaning, machine, unit }) =>
  meaning + (machine && BY_MACHINE.includes(meaning) ? `:${machine}` : "") + (unit && TIMED.includes(meaning) ? ` (${unit})` : "");

function rowFilter({ name }, where) {
  const value = (where[name] ?? []).join(", ");
  const onchange = async ({ target }) => (await readAgain("rows", { name, values: target.value })) || (target.value = value);
  return element("input", { ariaLabel: `Only rows whose ${name} is`, placeholder: "all", size: 8, value, onchange });
}

function columnRow(table, column, { machines, where }) {
  const { heading, letter, name, sample, meaning, machine, unit, certainty, why } = column;
  const ofWork = OF_WORK.includes(table.role);
  const setter = (key) => (value) => readAgain("column", { name, meaning: spelt({ ...column, [key]: value }) });
  const meanings = [...(meaning in table.meanings ? [] : [[meaning, "Choose…"]]), ...Object.entries(table.meanings)];
  const menus = [menu(`What ${name} means`, meanings, meaning, (to) => readAgain("column", { name, meaning: to }))];
  if (ofWork && BY_MACHINE.includes(meaning)) {
    menus.push(menu(`The machine of ${name}`, [["", "every machine"], ...pairs(machines)], machine ?? "", setter("machine")));
  }
  const units = [["", "the plan's"], ...pairs([...UNITS, unit].filter(Boolean))];
  const row = tableRow([
    heading || `Column ${letter}`,
    span("sample cut", sample.join(" · ")),
    span("menus", ...menus),
    ofWork && TIMED.includes(meaning) ? menu(`The unit of ${name}`, units, unit ?? "", setter("unit")) : unit ?? "",
    span(`known ${certainty}`, KNOWN[certainty], ...(why ? [element("small", {}, why)] : [])),
    table.role === "jobs" ? rowFilter(column, where) : "",
  ]);
  row.className = meaning === "ignore" ? "left-out" : "";
  return row;
}

const unfolded = new Map(); // What the planner has folded or unfolded, by title.

function grid(table, reading) {
  const headings = headingRow(["Column", "Sample", "Meaning", "Unit", "", table.role === "jobs" ? "Only rows with" : ""]);
  const rows = table.columns.map((column) => columnRow(table, column, reading));
  return [element("table", { className: "grid" }, headings, ...rows), element("p", { className: "hint" }, table.more ? `And ${table.more} more columns.` : "")];
}

// The tables of the work are unfolded at first. The others are built when they are.
function tablePart(table, reading) {
  const title = [table.file, table.sheet].filter(Boolean).join(", sheet "), body = element("div", { className: "scrolls" });
  const summary = element("summary", {}, element("strong", {}, title), span("muted", ` ${reading.tableRoles[table.role] ?? table.role}`));
  const part = element("details", { open: unfolded.get(title) ?? OF_WORK.includes(table.role) }, summary, body);
  const build = () => fill(body, true, () => grid(table, reading));
  summary.onclick = () => unfolded.set(title, !part.open) && build();
  if (part.open) build();
  return part;
}

watch(({ reading }) => {
  const { tables, machines, where } = reading;
  fill(byId("mapping"), [tables, machines, where], () => tables.map((table) => tablePart(table, reading)));
  byId("download-mapping").hidden = !tables.length;
});

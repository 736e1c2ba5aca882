// The frame of the page: which parts show, the title and undo. Each import looks after its own part.
import { act, refresh, watchFirst } from "./api.js";
import { byId, tell } from "./dom.js";
import "./again.js";
import "./files.js";
import "./find.js";
import "./gantt.js";
import "./job.js";
import "./line.js";
import "./mapping.js";
import "./moves.js";
import "./presses.js";
import "./reading.js";
import "./search.js";
import { openTab } from "./tabs.js";
import "./tradeoff.js";

// Arguments as a function, because each press counts, however fast they come.
for (const step of ["undo", "redo"]) byId(step).onclick = () => act(step, () => ({}));
byId("dismiss").onclick = () => tell(null);

watchFirst(({ plan, reading, search, undo, redo, unsaved }, before) => {
  const page = plan ? "board" : reading.files.length ? "trouble" : "welcome";
  for (const id of ["board", "trouble", "welcome"]) byId(id).hidden = id !== page;
  if (!byId("sources").closest(`#${page}`)) byId(plan ? "tab-reading" : "trouble").append(byId("sources"));
  byId("title").textContent = plan?.title ?? "Planning board";
  byId("subtitle").textContent = plan?.summary ?? "blockshop";
  document.title = `${plan?.title ?? "Planning board"} · blockshop`;
  byId("unsaved").hidden = !unsaved;
  byId("download").hidden = !plan;
  byId("open").hidden = page === "welcome";
  for (const [id, label, name] of [["undo", "Undo", undo], ["redo", "Redo", redo]]) {
    byId(id).hidden = page === "welcome" && !name;
    byId(id).disabled = !name || Boolean(search);
    byId(id).title = name ? `${label} the ${name}` : "";
  }
  if (before && plan && JSON.stringify(reading) !== JSON.stringify(before.reading)) openTab(byId("show-reading"));
});

await refresh();
document.body.dataset.ready = "true";

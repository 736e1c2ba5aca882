// The frame of the page: which parts show, the title, the tabs and undo. Each import looks after its own part.
import { act, refresh, tell, watchFirst } from "./api.js";
import { byId } from "./dom.js";
import "./files.js";
import "./gantt.js";
import "./line.js";
import "./order.js";
import "./reading.js";
import "./search.js";
import "./tradeoff.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

function openTab(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  sessionStorage.setItem("tab", chosen.id);
}

for (const tab of tabs) {
  tab.onclick = () => {
    openTab(tab);
    byId("more").scrollIntoView({ block: "nearest" });
  };
}
openTab(byId(sessionStorage.getItem("tab")) ?? tabs[0]);

byId("undo").onclick = () => act("undo");
byId("redo").onclick = () => act("redo");
byId("dismiss").onclick = () => tell(null);

addEventListener("keydown", (event) => {
  const step = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  if (!step || !(event.ctrlKey || event.metaKey) || event.target.matches("input")) return;
  event.preventDefault();
  byId(step).click();
});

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

// Another tab may have changed the plan.
addEventListener("focus", refresh);
await refresh();
document.body.dataset.ready = "true";

// Files in and out: dropping, choosing and downloading, and the warning before unsaved work is left.
import { act, inTurn, refresh, request, state, upload, watch } from "./api.js";
import { byId, tell } from "./dom.js";

// Reading again starts the plan afresh. Runs the step once that is known to be all right, and resolves to
// whether it was taken.
export function afterAsking(step) {
  if (!state.atRisk && !state.search) return step();
  const dialog = byId("leaving");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(Boolean(dialog.returnValue) && step())));
}

byId("leave").onclick = () => byId("leaving").close("leave");
byId("stay").onclick = () => byId("leaving").close();
addEventListener("beforeunload", (event) => state?.unsaved && event.preventDefault());

const megabytes = (bytes) => `${Math.ceil(bytes / 1e5) / 10} MB`;

// The files are taken `as` a "table" of this plan, its "previous" plan, its "progress", or for what they seem.
function take(files, as = "") {
  const size = files.reduce((sum, file) => sum + file.size, 0), send = () => upload(files, [["as", as]]);
  if (size > state.uploadLimit) {
    tell(`That is ${megabytes(size)}, and the limit is ${megabytes(state.uploadLimit)}. Name a larger file on the command line: blockshop serve FILE`);
  } else if (files.length) {
    ["previous", "progress"].includes(as) ? send() : afterAsking(send);
  }
}

for (const opener of document.querySelectorAll("[data-picks]")) opener.onclick = () => byId(opener.dataset.picks).click();
for (const input of document.querySelectorAll("input[type=file]")) {
  input.onchange = () => {
    take([...input.files], input.dataset.as);
    input.value = ""; // Or the same file, mended, could not be chosen again.
  };
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("receiving");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("receiving"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("receiving");
  const folder = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry?.()).find((entry) => entry?.isDirectory);
  if (folder) tell(`${folder.name} is a folder. Open it, and drop the files that the plan needs.`);
  else take([...event.dataTransfer.files]);
});

byId("template").onclick = () => act("template");
byId("plant-template").onclick = () => act("template", { plant: true });

async function download(kind, name) {
  tell(`Preparing ${name}…`);
  const response = await request(`download/${kind}`);
  if (response.headers.get("Content-Type") === "application/json") return tell((await response.json()).error);
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  tell(decodeURIComponent(response.headers.get("Blockshop-Note")));
}

for (const item of document.querySelectorAll("[data-download]")) {
  item.onclick = () => {
    const kind = item.dataset.download;
    item.closest("[popover]")?.hidePopover();
    inTurn(() => download(kind, kind.endsWith("template.xlsx") || !state.plan ? kind : `${state.plan.stem}-${kind}`));
    refresh();
  };
}

watch(({ uploadLimit, search }) => {
  byId("upload-limit").textContent = megabytes(uploadLimit);
  byId("download").disabled = Boolean(search);
});

// Files in and out: dropping, choosing and downloading, and the warning before unsaved work is left.
import { act, inTurn, refresh, request, state, tell, upload, watch } from "./api.js";
import { byId } from "./dom.js";

// Reading again starts the plan afresh. Runs the step once that is known to be all right.
export function afterAsking(step) {
  if (!state.unsaved && !state.search) return step();
  const dialog = byId("leaving");
  dialog.returnValue = "";
  dialog.onclose = () => (dialog.returnValue ? step() : refresh());
  dialog.showModal();
}

byId("leave").onclick = () => byId("leaving").close("leave");
byId("stay").onclick = () => byId("leaving").close();
addEventListener("beforeunload", (event) => state?.unsaved && event.preventDefault());

const megabytes = (bytes) => `${Math.ceil(bytes / 1e5) / 10} MB`;

function take(files, toThisPlan) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > state.uploadLimit) {
    tell(`That is ${megabytes(size)}, and the limit is ${megabytes(state.uploadLimit)}. Name a larger file on the command line: blockshop serve FILE`);
  } else if (files.length) {
    afterAsking(() => upload(files, toThisPlan));
  }
}

for (const [input, buttons, toThisPlan] of [["picker", ["open", "choose"], false], ["adder", ["add-table"], true]]) {
  for (const id of buttons) byId(id).onclick = () => byId(input).click();
  byId(input).onchange = ({ target }) => {
    take([...target.files], toThisPlan);
    target.value = ""; // Or the same file, mended, could not be chosen again.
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
  take([...event.dataTransfer.files], false);
});

byId("template").onclick = () => act("template");

async function download(kind, name) {
  tell(`Preparing ${name}…`);
  const response = await request(`download/${kind}`);
  if (response.headers.get("Content-Type") === "application/json") return tell((await response.json()).error);
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  const lost = decodeURIComponent(response.headers.get("Blockshop-Lost"));
  tell(lost && `The workbook could not hold: ${lost}.`);
}

for (const item of document.querySelectorAll("[data-download]")) {
  item.onclick = () => {
    const kind = item.dataset.download;
    byId("downloads").hidePopover();
    inTurn(() => download(kind, kind === "template.xlsx" ? kind : `${state.plan.stem}-${kind}`));
    refresh();
  };
}

watch(({ uploadLimit, search }) => {
  byId("upload-limit").textContent = megabytes(uploadLimit);
  byId("download").disabled = Boolean(search);
});

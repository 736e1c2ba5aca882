// The line to the server, which holds all state. Requests go one at a time, and each answer is the whole view.
import { byId } from "./dom.js";

const POLL_MS = 100;
const token = new URLSearchParams(location.search).get("token");
const watchers = [];
let queue = Promise.resolve(), waiting = 0, poll;

export let state = null;
export const watch = (render) => watchers.push(render);
// For the frame, which must show the parts before they measure themselves.
export const watchFirst = (render) => watchers.unshift(render);

export function tell(message) {
  byId("message-text").textContent = message ?? "";
  byId("message").hidden = !message;
}

export async function request(path, query = [], options = {}) {
  const address = `/api/${path}?${new URLSearchParams([["token", token], ...query])}`;
  const response = await fetch(address, options).catch(() => {
    throw new Error("The board does not answer. If blockshop serve has ended, start it again and open its new address.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

async function exchange(path, query, body) {
  const began = performance.now(), before = state;
  const options = body === undefined ? {} : { method: "POST", body };
  // The chart and the order are large, so the server leaves them out if we have them.
  const answer = await (await request(path, [...query, ["have", before?.plan?.key ?? ""]], options)).json();
  if (answer.plan) answer.plan.schedule ??= before.plan.schedule;
  state = answer;
  if (body !== undefined || state.error) tell(state.error);
  for (const render of watchers) render(state, before);
  clearTimeout(poll);
  // A large plan is asked for less often, to leave the cores to the search.
  if (state.search) poll = setTimeout(refresh, Math.max(POLL_MS, body ? 0 : 3 * (performance.now() - began)));
  return !state.error;
}

// Resolves to whether the task succeeded.
export function inTurn(task) {
  waiting += 1;
  document.body.ariaBusy = "true";
  queue = queue.then(task).catch((error) => tell(error.message));
  return queue.finally(() => (document.body.ariaBusy = String(--waiting > 0)));
}

export const refresh = () => inTurn(() => exchange("state", []));

// The arguments may be a function, to be worked out when earlier requests have been answered.
export const act = (name, args = {}) =>
  inTurn(() => exchange(`do/${name}`, [], JSON.stringify(typeof args === "function" ? args() : args)));

// The files go end to end in one body, so that they are read together or not at all.
export function upload(files, toThisPlan) {
  const query = files.flatMap((file) => [["name", file.name], ["size", file.size]]);
  return inTurn(() => exchange("files", toThisPlan ? [...query, ["add", "1"]] : query, new Blob(files)));
}

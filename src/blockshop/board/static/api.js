// The line to the server, which holds all state. Requests go one at a time, and each answer is the whole view.
import { tell } from "./dom.js";
import { keepingFocus } from "./focus.js";

const POLL_MS = 100; // During a search.
const IDLE_POLL_MS = 1000; // To follow another tab, and to find the server again after a failure.
const NO_ANSWER = "The board does not answer. If blockshop serve has ended, start it again and open its new address.";
const OVERTAKEN = "The plan was changed in another tab, so nothing was done. This is how it stands now.";
const token = new URLSearchParams(location.search).get("token");
const watchers = [], unanswered = new Set();
let queue = Promise.resolve(), waiting = 0, poll;
let surprises = 0; // How often the plan has changed without this tab's doing.

export let state = null;
// What this tab looks at, such as the chosen job. It goes with every request.
export const looking = {};
export const watch = (render) => watchers.push(render);
// For the frame, which must show the parts before they measure themselves.
export const watchFirst = (render) => watchers.unshift(render);

function setConnected(connected) {
  if (document.body.classList.contains("cut-off") === connected) tell(connected ? null : NO_ANSWER);
  document.body.classList.toggle("cut-off", !connected);
}

// The server refuses a step that was meant for another revision than its own.
export async function request(path, query = [], options = {}) {
  const known = state ? [["at", state.revision]] : [];
  const address = `/api/${path}?${new URLSearchParams([["token", token], ...known, ...query])}`;
  const response = await fetch(address, options).catch(() => null);
  setConnected(Boolean(response));
  if (!response) throw new Error(NO_ANSWER);
  if (response.status === 409) throw new Error(OVERTAKEN);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function show(answer) {
  const before = state;
  if (answer.plan) answer.plan.schedule ??= before.plan.schedule;
  state = answer;
  keepingFocus(() => watchers.forEach((render) => render(state, before)));
}

// The chart and the order are large, so the server leaves them out if we have them.
const viewQuery = () => [...Object.entries(looking), ["have", state?.plan?.key ?? ""]];

async function fetchView(onlyNews) {
  const response = await request("state", [...viewQuery(), ...(onlyNews ? [["news", "1"]] : [])]);
  if (response.status === 204) return;
  const answer = await response.json();
  if (state && !state.search && answer.revision !== state.revision) surprises += 1;
  show(answer);
}

// Whatever becomes of a task, the next poll is set.
function enqueue(task) {
  queue = queue.then(async () => {
    const began = performance.now();
    clearTimeout(poll);
    try {
      return await task();
    } catch (error) {
      if (error.message === OVERTAKEN) await fetchView().catch(() => {});
      tell(error.message);
    } finally {
      // A large plan is asked for less often, to leave the cores to the search.
      const pause = Math.min(Math.max(POLL_MS, 3 * (performance.now() - began)), IDLE_POLL_MS);
      const searching = state?.search && !document.body.matches(".cut-off");
      poll = setTimeout(askForNews, searching ? pause : IDLE_POLL_MS);
    }
  });
  return queue;
}

// A poll that fails says so once, and is then tried again in silence.
const askForNews = () => enqueue(() => fetchView(true).catch((error) => error.message === NO_ANSWER || tell(error.message)));

// For what the planner waits for. Resolves to whether the task succeeded.
export function inTurn(task) {
  const seen = surprises;
  waiting += 1;
  document.body.ariaBusy = "true";
  const done = enqueue(() => (seen === surprises ? task() : tell(OVERTAKEN)));
  return done.finally(() => (document.body.ariaBusy = String(--waiting > 0)));
}

export const isWaiting = () => waiting > 0;

// A request that repeats one which is still unanswered is passed over.
function once(key, task) {
  if (unanswered.has(key)) return Promise.resolve(false);
  unanswered.add(key);
  return inTurn(task).finally(() => unanswered.delete(key));
}

let refreshes = 0;
// Of several in a row only the last is sent.
export function refresh() {
  const own = ++refreshes;
  return inTurn(() => own === refreshes && fetchView());
}

async function post(path, query, body) {
  const response = await request(path, [...query, ...viewQuery()], { method: "POST", body });
  show(await response.json());
  tell(state.error ?? state.said);
  return !state.error;
}

// The arguments may be a function, to be worked out when earlier requests have been answered.
export function act(name, args = {}) {
  const send = (values) => post(`do/${name}`, [], JSON.stringify(values));
  return typeof args === "function" ? inTurn(() => send(args())) : once(JSON.stringify([name, args]), () => send(args));
}

// The files go end to end in one body, so that they are read together or not at all.
export function upload(files, query) {
  const parts = files.flatMap((file) => [["name", file.name], ["size", file.size]]);
  const content = (file) => file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. If it is a folder, drop the files that are in it.`);
  });
  return inTurn(async () => post("files", [...parts, ...query], new Blob(await Promise.all(files.map(content)))));
}

document.addEventListener("visibilitychange", () => document.hidden || askForNews());

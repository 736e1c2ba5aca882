// What the chart says of a spot or an operation: a heading, then lines.
const WAITS = { "put-off": "Put off to keep a longest wait", release: "Waits for the job's release" };

class Tip {
  constructor(element) {
    this.box = addHtml(element, "div", "gantt-tip");
    this.box.setAttribute("role", "status");
    this.hide();
  }

  hide() {
    this.box.replaceChildren();
  }

  // Beside this point of the window.
  show([heading, ...lines], x, y) {
    const { box } = this;
    box.replaceChildren();
    addHtml(box, "b", "", heading);
    box.append(lines.join("\n"));
    box.style.left = "0";
    box.style.left = `${Math.max(4, Math.min(x + 14, innerWidth - box.offsetWidth - 20))}px`;
    box.style.top = `${Math.max(4, Math.min(y + 16, innerHeight - box.offsetHeight - 8))}px`;
  }
}

function stretch(data, what, begin, end, pauses = []) {
  const at = (when, other) => moment(data, when, other).join(" "), paused = total(within(pauses, begin, end));
  const lengths = length(data, end - begin - paused) + (paused ? `, and ${length(data, paused)} closed` : "");
  return `${what}: ${at(begin, end)} to ${at(end)} (${lengths})`;
}

function describe(data, row, time) {
  const at = operationAt(data, row, time), machine = data.machines[row], closed = data.closed[row];
  const shut = closed.filter(([begin, end]) => begin <= time && time < end).map((period) => stretch(data, "Closed", ...period));
  if (time < data.available[row]) return [machine, stretch(data, "Not yet free", 0, data.available[row], closed), ...shut];
  const free = at ? data.departure[row][at - 1] : data.available[row], next = data.setup_start[row][at] ?? data.makespan;
  if (time < next) return [machine, ...(shut.length ? shut : [stretch(data, "Idle", free, next, closed)])];
  return [...describeOperation(data, row, at, time), ...shut];
}

// The state at `time` is marked.
function describeOperation(data, row, at, time) {
  const place = data.place[row][at], own = (entry) => entry.row === row && entry.place === place;
  const [setupStart, setupEnd, start, end, departure] = EVENTS.map((event) => data[event][row][at]);
  const wait = data.waits.find(own), transport = data.transports.find(own);
  const states = [
    ["Setup", setupStart, setupEnd],
    ["Idle", setupEnd, wait?.begin ?? start],
    ...(wait ? [[WAITS[wait.kind], wait.begin, wait.end], ["Idle", wait.end, start]] : []),
    ["Processing", start, end],
    [data.held[row].has(at) ? "Held for the next step" : "Blocked", end, departure],
  ].filter(([, begin, until]) => until > begin);
  const lines = [data.jobs[place], ...(data.about[place] ? [data.about[place]] : []), `On ${data.machines[row]}, position ${place + 1}`];
  for (const [what, begin, until] of states) {
    lines.push((begin <= time && time < until ? "▸ " : "") + stretch(data, what, begin, until, data.closed[row]));
  }
  if (transport) lines.push(stretch(data, `Transport to ${data.machines[transport.to]}`, transport.begin, transport.end));
  const late = data.lateAt.get(place);
  if (data.due[place]) lines.push(`Due ${data.due[place]}: ${late ? `${length(data, late.finish - late.due)} late` : "on time"}`);
  if (data.forbidden.includes(place)) lines.push("The changeover to this job is forbidden");
  return lines;
}

function describeLate(data, { place, due, finish }) {
  return [data.jobs[place], `Due ${data.due[place]}`, `Done ${moment(data, finish).join(" ")}: ${length(data, finish - due)} late`];
}

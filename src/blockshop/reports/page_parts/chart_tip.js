// What the chart says of the spot under the pointer: a heading, then lines.

function describe(data, row, time) {
  const place = placeAt(data, row, time), machine = data.machines[row], closed = data.closed[row];
  const at = (when, other) => moment(data, when, other).join(" ");
  const stretch = (what, begin, end, pauses = closed) => {
    const paused = total(within(pauses, begin, end));
    const lengths = length(data, end - begin - paused) + (paused ? `, and ${length(data, paused)} closed` : "");
    return `${what}: ${at(begin, end)} to ${at(end)} (${lengths})`;
  };
  const shut = closed.filter(([begin, end]) => begin <= time && time < end).map((period) => stretch("Closed", ...period, []));
  if (time < data.available[row]) return [machine, stretch("Not yet free", 0, data.available[row]), ...shut];
  const free = place ? data.departure[row][place - 1] : data.available[row];
  const next = data.setup_start[row][place] ?? data.makespan;
  if (time < next) return [machine, ...(shut.length ? shut : [stretch("Idle", free, next)])];

  const events = ["setup_start", "setup_end", "start", "end", "departure"].map((event) => data[event][row][place]);
  const states = ["Setup", "Idle", "Processing", "Blocked"].flatMap((what, index) => {
    const [begin, end] = events.slice(index);
    return end > begin ? [(begin <= time && time < end ? "▸ " : "") + stretch(what, begin, end)] : [];
  });
  const product = data.product ? `, family ${data.products[data.product[place]]}` : "";
  const lines = [data.jobs[place], `On ${machine}, position ${place + 1}${product}`, ...states, ...shut];
  const due = data.due?.[place] ?? null, late = data.late.find((job) => job[0] === place);
  if (due !== null) lines.push(`Due ${at(due)}: ${late ? `${length(data, late[2] - due)} late` : "on time"}`);
  if (data.forbidden.includes(place)) lines.push("The changeover to this job is forbidden");
  return lines;
}

// The same for the lanes of late jobs. Null between their lines.
function describeLate(data, lane, time, slack) {
  const found = data.late.find(([, due, finish, own]) => own === lane && due - slack <= time && time <= finish + slack);
  if (!found) return null;
  const [place, due, finish] = found, at = (when) => moment(data, when).join(" ");
  return [data.jobs[place], `Due ${at(due)}`, `Done ${at(finish)}: ${length(data, finish - due)} late`];
}

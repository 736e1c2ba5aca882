// Time in the chart: how it reads, where the axis has ticks, and how closed time folds away.
const DAY = 86400;

// The first index below `size` at which `passed` holds, or `size`. Once it holds, it holds for all later ones.
function firstWhere(size, passed) {
  let low = 0, high = size;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passed(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The parts of the periods, each [begin, end], that lie from `begin` to `end`.
function within(periods, begin, end) {
  const parts = [];
  if (end <= begin) return parts;
  for (let at = firstWhere(periods.length, (at) => periods[at][1] > begin); periods[at]?.[0] < end; at++) {
    parts.push([Math.max(begin, periods[at][0]), Math.min(end, periods[at][1])]);
  }
  return parts;
}

// The rest of the time from `begin` to `end`.
function outside(periods, begin, end) {
  const edges = [begin, ...within(periods, begin, end).flat(), end], parts = [];
  for (let at = 0; at < edges.length; at += 2) if (edges[at + 1] > edges[at]) parts.push(edges.slice(at, at + 2));
  return parts;
}

const total = (periods) => periods.reduce((sum, [begin, end]) => sum + end - begin, 0);

// Maps times to positions along the axis and back. Each of the periods `folds` shrinks to a sliver.
function folding(folds, makespan) {
  const sliver = (makespan - total(folds)) * Math.min(0.008, 0.12 / folds.length) || Infinity;
  const times = [0], positions = [0];
  for (const [begin, end] of folds) {
    const position = positions.at(-1) + begin - times.at(-1);
    times.push(begin, end);
    positions.push(position, position + Math.min(end - begin, sliver));
  }
  const map = (from, to) => (value) => {
    const next = firstWhere(from.length, (at) => from[at] > value), at = Math.max(0, next - 1);
    const slope = next > 0 && next < from.length ? (to[next] - to[at]) / (from[next] - from[at]) : 1;
    return to[at] + (value - from[at]) * slope;
  };
  return { folds, position: map(times, positions), time: map(positions, times) };
}

function number(data, time) {
  const exact = Number(time.toFixed(data.decimals));
  if (!data.hms) return String(exact);
  const two = (part) => (part < 10 ? "0" : "") + part;
  return `${Math.floor(exact / 3600)}:${two(Math.floor(exact / 60) % 60)}:${two(Number((exact % 60).toFixed(6)))}`;
}

// A length of time, as `text.length` words it.
function length(data, time) {
  if (data.unit === null) return number(data, time);
  let seconds = Number((time * data.secondsPerUnit).toFixed(3));
  const parts = Object.entries({ d: DAY, h: 3600, min: 60 }).flatMap(([name, size]) => {
    const count = Math.floor(seconds / size);
    seconds %= size;
    return count ? [`${count} ${name}`] : [];
  });
  if (seconds || !parts.length) parts.push(`${Number(seconds.toFixed(3))} s`);
  return parts.join(" ");
}

function dateOf(data, time) {
  const date = new Date(Math.round((data.epoch + time * data.secondsPerUnit) * 1000));
  const [weekday, day, month, year, clock = ""] = date.toUTCString().replace(",", "").split(" ");
  return { clock: clock.replace(/:00$/, ""), day: `${weekday} ${Number(day)} ${month}`, year };
}

// A point in time as [clock, day]. What is the same as at the time `other` is left out, and so is the year of a
// plan that lies in one.
function moment(data, time, other) {
  if (data.epoch === null) return [number(data, time)];
  const [now, before, first, last] = [time, other, 0, data.makespan].map((at) => dateOf(data, at));
  if (now.day === before.day && now.year === before.year) return [now.clock];
  const needsYear = now.year !== before.year && (now.year !== first.year || now.year !== last.year);
  return [now.clock, needsYear ? `${now.day} ${now.year}` : now.day];
}

// Round times in view, each with the lines of its label. The ends of folds, the longest first, go before them.
function ticks({ data, fold, view, width }) {
  const clocked = data.epoch !== null || data.hms;
  const scale = clocked ? data.secondsPerUnit : 1, offset = (data.epoch ?? 0) % DAY;
  const [begin, end] = view.map(fold.time);
  const hasYears = data.epoch !== null && dateOf(data, 0).year !== dateOf(data, data.makespan).year;
  const room = hasYears ? 130 : Math.max(95, 10 * number(data, end).length);
  const apart = (view[1] - view[0]) / Math.max(2, width / room);
  const least = apart * scale, power = 10 ** Math.floor(Math.log10(least));
  const steps = clocked ? data.clockSteps : [1, 2, 5, 10].map((size) => size * power);
  const step = steps.find((size) => size >= least) ?? Math.ceil(least / DAY) * DAY;
  const round = outside(fold.folds, begin, end).flatMap(([low, high]) => {
    const first = Math.ceil((low * scale + offset) / step), last = Math.floor((high * scale + offset) / step);
    return Array.from({ length: last - first + 1 }, (_, at) => ((first + at) * step - offset) / scale);
  });
  const folds = within(fold.folds, begin, end).sort((a, b) => total([b]) - total([a])), times = [];
  for (const time of [...folds.map((period) => period[1]), ...round]) {
    if (times.every((other) => Math.abs(fold.position(time) - fold.position(other)) > 0.8 * apart)) times.push(time);
  }
  times.sort((a, b) => a - b);
  const plain = (time) => (time + 0).toLocaleString("en", { maximumSignificantDigits: 15 });
  return times.map((time, at) => [time, clocked ? moment(data, time, times[at - 1]) : [plain(time)]]);
}

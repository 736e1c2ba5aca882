// Fits names to the room that bars and margins leave them.
const LINE = 14;
const ruler = document.createElement("canvas").getContext("2d");
const measure = (text) => ruler.measureText(text).width;

function shorten(name, most) {
  const letters = [...name], tail = Math.floor((most - 1) / 2);
  if (letters.length <= most) return name;
  return `${letters.slice(0, most - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
}

// A label on a bar of this size: on one line, wrapped at spaces, or upright. Null if none fits.
function fit(label, room, height) {
  const lines = [];
  for (const word of label.split(" ")) {
    if (lines.length && measure(`${lines.at(-1)} ${word}`) <= room) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  if (lines.length * LINE <= Math.max(LINE, height) && lines.every((line) => measure(line) <= room)) {
    return { lines, turn: 0 };
  }
  return room >= LINE - 5 && measure(label) <= height - 4 ? { lines: [label], turn: -90 } : null;
}

// The middle goes, because order names tend to differ at either end.
function cut(label, room) {
  let most = Math.min(label.length, 80);
  while (most >= 5 && measure(shorten(label, most)) > room) most--;
  return { lines: most >= 5 ? [shorten(label, most)] : [], turn: 0 };
}

// Gives each bar, {place, room}, its `label`: names where most fit, else positions in the order.
// Returns whether they are positions.
function chooseLabels(bars, jobs, height) {
  for (const bar of bars) bar.label = fit(jobs[bar.place], bar.room, height);
  const fitting = bars.filter((bar) => bar.label || bar.room > 200);
  const numbered = fitting.length < 0.6 * bars.length && jobs.some((job) => job.length > `${jobs.length}`.length + 1);
  for (const bar of bars) {
    bar.label = numbered ? fit(String(bar.place + 1), bar.room, height) : bar.label ?? cut(jobs[bar.place], bar.room);
  }
  return numbered;
}

// What a drawing has besides its bars. Each function adds one kind of mark.

// Shades closed time. A dashed line runs through it where a job waits on the machine.
function closedTime(drawing) {
  const { data } = drawing, shades = [], paused = { setup: [], processing: [], blocked: [], held: [] };
  for (const row of drawing.rows) {
    for (const [begin, end] of within(data.closed[row], drawing.begin, drawing.end)) {
      shades.push(drawing.box(begin, end, row, 1));
      const last = Math.min(operationAt(data, row, end), data.place[row].length - 1);
      for (let at = operationAt(data, row, begin); at <= last; at++) {
        for (const [state, lines] of Object.entries(paused)) {
          const [from, to] = spanOf(data, state, row, at), left = Math.max(begin, from), right = Math.min(end, to);
          if (right > left) lines.push(`M${drawing.x(left)} ${drawing.y(row)}H${drawing.x(right)}`);
        }
      }
    }
  }
  drawing.path("closed", shades);
  for (const [state, lines] of Object.entries(paused)) drawing.path(`paused in-${state}`, lines);
}

// A dotted line runs while the machine is ready and the job may not start, and an arrowhead ends it.
function waits(drawing) {
  for (const kind of Object.keys(WAITS)) {
    const shown = drawing.data.waits.filter((wait) => wait.kind === kind && drawing.shows(wait.begin, wait.end));
    drawing.path(`wait ${kind}`, shown.map(({ row, begin, end }) => `M${drawing.x(begin)} ${drawing.y(row)}H${drawing.x(end)}`));
    const heads = drawing.detailed ? shown.filter(({ end }) => drawing.shows(end)) : [];
    drawing.path(`head ${kind}`, heads.map(({ row, end }) => `M${drawing.x(end)} ${drawing.y(row)}l-6 -4v8z`));
  }
}

// A line from where the job sets off to where it starts next. It runs level while the job is in a buffer.
function transports(drawing) {
  const { data } = drawing, edge = data.looks.processing.height / 2;
  const shown = drawing.detailed ? data.transports.filter(({ left, end }) => drawing.shows(left, end)) : [];
  drawing.path("transport", shown.map(({ row, to, left, begin, end }) => {
    const down = to > row ? edge : -edge;
    return `M${drawing.x(left)} ${drawing.y(row, down)}H${drawing.x(begin)}L${drawing.x(end)} ${drawing.y(to, -down)}`;
  }));
}

function criticalPath(drawing) {
  const { data } = drawing, below = data.looks.processing.height / 2 + 0.07;
  const steps = data.path.filter(([, begin, end]) => end > drawing.begin && begin < drawing.end);
  drawing.path("critical", steps.map(([row, begin, end]) => drawing.box(begin, end, row, 2.5 / drawing.rowHeight, below)));
  if (steps.length > 120) return;
  const points = steps.flatMap(([row, ...times]) => times.map((time) => `${drawing.x(time)},${drawing.y(row, below)}`));
  drawing.add("polyline", { class: "joins", points: points.join(" ") });
}

const lateLine = (drawing, job) => `M${drawing.x(job.due)} ${drawing.laneY(job)}H${drawing.x(job.finish)}`;
const dueMark = (drawing, job) => (drawing.shows(job.due) ? `M${drawing.x(job.due) - 4} ${drawing.laneY(job)}l4 -4l4 4l-4 4z` : "");

// A late job is outlined at its last step, and has a mark under the chart at its finish. A line leads back from
// there to its due date, if the lanes can keep all such lines apart.
function lateJobs(drawing) {
  const { data, lanesTop, lateInView } = drawing, lined = lateInView.filter(({ lane }) => lane !== null);
  if (!data.late.length) return;
  drawing.add("text", { class: "lanes", x: drawing.margin - 9, y: (lanesTop + drawing.bottom) / 2 }, "Late");
  if (drawing.detailed) drawing.path("late-job", data.late.map(({ place }) => drawing.stay(...data.steps[place].at(-1))));
  const finishes = lateInView.filter(({ finish }) => drawing.shows(finish));
  drawing.path("late-at", finishes.map((job) => `M${drawing.x(job.finish)} ${lanesTop}V${drawing.laneY(job)}`));
  drawing.path("late-by", lined.map((job) => lateLine(drawing, job)));
  drawing.path("due", lined.map((job) => dueMark(drawing, job)));
}

function forbiddenChangeovers(drawing) {
  const crosses = drawing.data.crosses.filter(([, time]) => drawing.shows(time));
  const marks = crosses.map(([row, time]) => `M${drawing.x(time) - 6} ${drawing.y(row, -0.35) - 6}l12 12m0 -12l-12 12`);
  for (const name of ["halo", "forbidden"]) drawing.path(name, marks);
}

// Where a plan that is under way was planned again.
function presentMoment(drawing) {
  const { now } = drawing.data;
  if (now === null || !drawing.shows(now)) return;
  drawing.path("now", [`M${drawing.x(now)} ${TOP}V${drawing.bottom}`]);
  drawing.add("text", { x: drawing.x(now), y: TOP / 2 }, "Now");
}

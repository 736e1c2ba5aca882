// What the pointer and the keys do in the chart.
// In pixels: a shorter drag is a click, and a late job's line or mark is met from this far.
const DRAG = 5, REACH = 6;

function followPointer(chart) {
  const { plot, tip } = chart;
  let pressed = null;

  // `at` is the operation under the pointer, or -1.
  function pointed({ clientX, clientY }) {
    const { data, drawing, view } = chart, area = plot.getBoundingClientRect(), y = clientY - area.top;
    const position = view[0] + ((clientX - area.left - drawing.margin) / drawing.width) * chart.span;
    const time = chart.fold.time(position), inView = position >= view[0] && position < view[1];
    const row = inView && time < data.makespan ? drawing.rowAt(y) : -1, next = row < 0 ? -1 : operationAt(data, row, time);
    const at = data.setup_start[row]?.[next] <= time ? next : -1;
    return { clientX, clientY, position, time, row, at, late: lateJobAt(drawing, clientX - area.left, y) };
  }

  function hover(event) {
    const { time, row, late } = pointed(event), { data, drawing } = chart;
    if (pressed) drawing.select(chart.fold.time(pressed.position), time);
    drawing.follow(late ?? data.lateAt.get(chart.picked));
    if (pressed || (row < 0 && !late)) tip.hide();
    else tip.show(late ? describeLate(data, late) : describe(data, row, time), event.clientX, event.clientY);
  }

  function release(from, to) {
    const [across, down] = [Math.abs(to.clientX - from.clientX), Math.abs(to.clientY - from.clientY)];
    const within = (position) => Math.max(chart.view[0], Math.min(position, chart.view[1]));
    if (chart.onMove && from.at >= 0 && to.row >= 0 && to.row !== from.row && down > Math.max(across, DRAG)) {
      chart.onMove(chart.data.place[from.row][from.at], chart.data.machines[to.row]);
    } else if (across > DRAG) {
      const [left, right] = [from.position, to.position].map(within).sort((a, b) => a - b);
      if (right > left) chart.show(left, right);
    } else if (to.late) chart.choose(...chart.data.steps[to.late.place].at(-1));
    else if (to.at >= 0) chart.choose(to.row, to.at);
  }

  const listeners = {
    pointermove: hover,
    pointerdown(event) {
      if (event.button !== 0) return;
      hover(event);
      pressed = pointed(event);
      plot.setPointerCapture(event.pointerId);
    },
    pointerup: (event) => pressed && release(pressed, pointed(event)),
    lostpointercapture() {
      pressed = null;
      chart.drawing.select(0, 0);
    },
    pointerleave: (event) => event.pointerType === "touch" || tip.hide(),
    dblclick: () => chart.showAll(),
    // A plain wheel scrolls the page. With Ctrl, which is also what a touchpad's pinch sends, it zooms.
    wheel(event) {
      if (!event.ctrlKey) return;
      event.preventDefault();
      const { position } = pointed(event), factor = 1.3 ** Math.sign(event.deltaY);
      chart.show(...chart.view.map((edge) => position + (edge - position) * factor));
    },
  };
  for (const [type, listener] of Object.entries(listeners)) plot.addEventListener(type, listener, { passive: false });
}

// The late job whose line or mark is nearest to this pixel, if any is in reach.
function lateJobAt(drawing, x, y) {
  let nearest = null, least = REACH;
  if (y < drawing.lanesTop || y > drawing.bottom) return null;
  for (const job of drawing.lateInView) {
    const [left, right] = [drawing.x(job.lane === null ? job.finish : job.due), drawing.x(job.finish)];
    const distance = Math.hypot(Math.max(0, left - x, x - right), job.lane === null ? 0 : y - drawing.laneY(job));
    if (distance < least) [nearest, least] = [job, distance];
  }
  return nearest;
}

function followKeys(chart) {
  const { plot, tip } = chart;
  plot.tabIndex = 0;
  plot.setAttribute("role", "application");
  plot.setAttribute("aria-label", "Gantt chart. Left and right: the jobs on a machine. Up and down: the steps of a job. " +
    "Plus, minus and 0: zoom.");

  // Goes to the operation that `find` gives for the current one, and tells its times.
  const go = (find) => () => {
    const steps = chart.data.steps[chart.picked], [row, at] = steps ? find(...steps[chart.step], steps) : chart.data.steps[0][0];
    chart.choose(row, Math.max(0, Math.min(at, chart.data.place[row].length - 1)));
    const { data, drawing } = chart, [, reached] = data.steps[chart.picked][chart.step], area = plot.getBoundingClientRect();
    const corner = [area.left + drawing.x(data.start[row][reached]), area.top + drawing.y(row, 0.2)];
    tip.show(describeOperation(data, row, reached), ...corner);
  };
  const step = (by) => go((row, at, steps) => steps[chart.step + by] ?? [row, at]);
  const actions = {
    ArrowLeft: go((row, at) => [row, at - 1]), ArrowRight: go((row, at) => [row, at + 1]),
    Home: go((row) => [row, 0]), End: go((row) => [row, Infinity]),
    ArrowUp: step(-1), ArrowDown: step(1), Enter: step(0),
    "+": () => chart.zoom(0.5), "=": () => chart.zoom(0.5), "-": () => chart.zoom(2), 0: () => chart.showAll(),
  };
  plot.addEventListener("keydown", (event) => {
    tip.hide();
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  plot.addEventListener("blur", () => tip.hide());
}

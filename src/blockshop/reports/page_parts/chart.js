// The chart as a whole: what is in view, and which job is picked. `web_chart.py` makes its data.
let charts = 0;

// Names only ever reach the page as text nodes.
function addHtml(parent, tag, className = "", textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

// Adds each job's operations, as [row, index in the row] by stage, and turns lists into what they are looked up by.
function indexed(data) {
  const steps = data.jobs.map(() => []);
  const rows = data.machines.map((_, row) => row).sort((a, b) => data.stage[a] - data.stage[b]);
  for (const row of rows) data.place[row].forEach((place, at) => steps[place].push([row, at]));
  const lateAt = new Map(data.late.map(([place, due, finish, lane]) => [place, { place, due, finish, lane }]));
  return { ...data, steps, held: data.held.map((indices) => new Set(indices)), lateAt, late: [...lateAt.values()] };
}

class Chart {
  // `view` is in the positions of `fold`. `step` is the operation of the picked job that the keys have reached.
  constructor(element, data, { onPick, onMove, height = 620 }) {
    Object.assign(this, { onPick, onMove, height, id: `gantt${++charts}`, picked: -1, step: 0 });
    this.switches = { showPath: true, folded: false, byProduct: false };
    element.replaceChildren();
    element.classList.add("gantt");
    this.toolbar = new Toolbar(element, this);
    this.plot = addHtml(element, "div", "gantt-plot");
    this.svg = addSvg(this.plot, "svg", { "aria-hidden": "true" });
    this.hint = addHtml(element, "p", "gantt-hint");
    this.tip = new Tip(element);
    followPointer(this);
    followKeys(this);
    this.update(data);
  }

  get span() {
    return this.view[1] - this.view[0];
  }

  draw() {
    this.drawing = new Drawing(this);
    this.hint.textContent = this.drawing.numbered ? "Bars are numbered by position in the order. " : "";
    addHtml(this.hint, "span", "", "Drag across the chart to zoom. Point at a bar for its times, or use the arrow keys.");
  }

  show(left, right) {
    const span = Math.min(this.whole, Math.max(right - left, this.whole * 1e-9));
    const begin = Math.max(0, Math.min(left, this.whole - span));
    this.view = [begin, begin + span];
    this.draw();
  }

  // Draws new data. A zoomed view keeps its times, unless that would lose sight of the picked job.
  update(data) {
    const zoomed = this.view && this.span < this.whole * (1 - 1e-9) && this.view.map(this.fold.time);
    const followed = this.picked >= 0 && this.seesPicked();
    this.picked = data.jobs.indexOf(this.data?.jobs[this.picked]);
    this.given = data;
    this.data = indexed(data);
    this.step = Math.min(this.step, (this.data.steps[this.picked]?.length ?? 1) - 1);
    this.fold = folding(this.switches.folded ? data.standstills : [], data.makespan);
    this.whole = this.fold.position(data.makespan) * 1.004 || 1;
    this.toolbar.update();
    this.show(...(zoomed ? zoomed.map(this.fold.position) : [0, this.whole]));
    if (followed && this.picked >= 0 && !this.seesPicked()) this.centre(this.span);
  }

  // Where along the axis these operations begin and end.
  extent(steps) {
    const [[firstRow, first], [lastRow, last]] = [steps[0], steps.at(-1)];
    return [this.data.start[firstRow][first], this.data.end[lastRow][last]].map(this.fold.position);
  }

  seesPicked(steps = this.data.steps[this.picked]) {
    return steps.map((step) => this.extent([step])).some(([begin, end]) => end >= this.view[0] && begin <= this.view[1]);
  }

  // Shows this much around the picked job. If the job is longer, its current step decides.
  centre(span) {
    const steps = this.data.steps[this.picked], [begin, end] = this.extent(steps);
    const [left, right] = end - begin <= span ? [begin, end] : this.extent([steps[this.step]]);
    const from = left - Math.max(span / 20, (span - (right - left)) / 2);
    this.show(from, from + span);
  }

  // Outlines the job at this place, or none for null, and brings it into view.
  pick(place, { zoom = false } = {}) {
    const again = place === this.picked;
    this.picked = place ?? -1;
    if (!again) this.step = 0;
    if (this.picked < 0) return this.draw();
    const [begin, end] = this.extent(this.data.steps[place]);
    if (zoom) return this.centre((end - begin) * 1.7 || (2 * this.whole) / this.data.jobs.length);
    // A bar that was just clicked must not move from under the pointer.
    if (again ? this.seesPicked() : begin >= this.view[0] && end <= this.view[1]) this.draw();
    else this.centre(this.span);
  }

  // The user's own pick of an operation, by pointer or key.
  choose(row, at) {
    this.picked = this.data.place[row][at];
    this.step = this.data.steps[this.picked].findIndex(([own]) => own === row);
    if (this.seesPicked([[row, at]])) this.draw();
    else this.centre(this.span);
    this.onPick?.(this.picked);
  }

  // About the picked job, if there is one.
  zoom(factor) {
    const span = this.span * factor, middle = (this.view[0] + this.view[1]) / 2;
    if (this.picked >= 0) this.centre(span);
    else this.show(middle - span / 2, middle + span / 2);
  }

  pan(share) {
    this.show(...this.view.map((edge) => edge + share * this.span));
  }

  showAll() {
    this.show(0, this.whole);
  }
}

// Fills `element`. `onPick(place)` is called when the user picks a job in the chart, and `onMove(place, machine)`
// when a bar is dragged to another row. The rows share `height` pixels, as far as they stay readable.
function createChart(element, data, options = {}) {
  const chart = new Chart(element, data, options), hideTip = () => chart.tip.hide();
  let drawnWidth = chart.plot.clientWidth;
  // Drawing changes the height, which an observer may not do within its own call.
  const resizing = new ResizeObserver(() => {
    if (drawnWidth !== chart.plot.clientWidth) requestAnimationFrame(() => chart.draw());
    drawnWidth = chart.plot.clientWidth;
  });
  resizing.observe(chart.plot);
  addEventListener("scroll", hideTip, true);
  element.dataset.ready = "true";
  return {
    update: (next) => chart.update(next),
    pick: (place, how) => chart.pick(place, how),
    resize(height) {
      chart.height = height;
      chart.draw();
    },
    destroy() {
      resizing.disconnect();
      removeEventListener("scroll", hideTip, true);
      element.replaceChildren();
      delete element.dataset.ready;
    },
  };
}

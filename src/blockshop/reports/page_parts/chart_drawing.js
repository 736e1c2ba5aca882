// Draws the stretch in view as SVG. Each state is one path, because an element for every bar would take a
// browser many seconds at 500 x 20. A charting library would add only the axis, and take most of the time that
// the page has to open in.
// In pixels: above the rows, a late job's lane, a line's title, and beside the rows for their loads.
const TOP = 12, LANE = 7, TITLE = 18, RIGHT = 42;
const EVENTS = ["setup_start", "setup_end", "start", "end", "departure"];
const EDGES = {
  setup: ["setup_start", "setup_end"], blocked: ["end", "departure"], held: ["end", "departure"], processing: ["start", "end"],
};

function addSvg(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// The index of the first operation that leaves this machine after `time`, or the number of its operations.
const operationAt = (data, row, time) => firstWhere(data.place[row].length, (at) => data.departure[row][at] > time);

// When an operation is in this state. After its end it is either held or blocked.
function spanOf(data, state, row, at) {
  const other = data.held[row].has(at) ? "blocked" : "held";
  return state === other ? [0, 0] : EDGES[state].map((edge) => data[edge][row][at]);
}

class Drawing {
  // `id` keeps this chart's patterns apart from those of another.
  constructor({ svg, id, data, fold, view, height, picked, switches }) {
    Object.assign(this, { svg, id, data, fold, view, byProduct: switches.byProduct && Boolean(data.product) });
    [this.begin, this.end] = view.map(fold.time);
    this.rows = data.machines.map((_, row) => row);
    this.layOut(height);
    this.inView = this.rows.map((row) => {
      const first = operationAt(data, row, this.begin);
      const last = firstWhere(data.place[row].length, (at) => data.setup_start[row][at] >= this.end);
      return Array.from({ length: last - first }, (_, at) => first + at);
    });
    this.lateInView = data.late.filter(({ due, finish, lane }) => this.shows(lane === null ? finish : due, finish));

    svg.replaceChildren();
    this.frame();
    // Outlines, patterns and labels would only blur bars of a few pixels.
    const counts = this.inView.map((operations) => operations.length);
    this.detailed = Math.max(...counts) <= this.width / 9 && counts.reduce((a, b) => a + b) <= 5000;
    this.patterns();
    this.path("idle", this.rows.map((row) => this.box(0, data.makespan, row, data.looks.processing.height)));
    for (const state of Object.keys(EDGES)) this.bars(state);
    for (const mark of [closedTime, waits, transports, lateJobs, forbiddenChangeovers, presentMoment]) mark(this);
    if (switches.showPath) criticalPath(this);
    this.numbered = this.detailed && this.labels();
    if (picked >= 0) this.path("picked", data.steps[picked].map((step) => this.stay(...step)));
    this.followed = this.path("followed", []);
    this.follow(data.lateAt.get(picked));
    this.selection = this.path("selection", []);
  }

  layOut(height) {
    const { data, rows } = this;
    const shared = (height - TITLE * data.groups.length) / rows.length;
    this.rowHeight = Math.max(20, Math.min(rows.length <= 4 ? 76 : 64, shared));
    this.tops = rows.map((row) => TOP + row * this.rowHeight + TITLE * data.groups.filter(([, first]) => first <= row).length);
    this.lanesTop = this.tops.at(-1) + this.rowHeight * 1.08;
    const lanes = data.late.reduce((most, { lane }) => Math.max(most, (lane ?? 1) + 1), 0);
    this.bottom = this.lanesTop + (lanes && LANE * (lanes + 1.5));
  }

  shows(begin, end = begin) {
    return end >= this.begin && begin <= this.end;
  }

  x(time) {
    const [low, high] = this.view, position = Math.max(low, Math.min(this.fold.position(time), high));
    return this.margin + ((position - low) / (high - low)) * this.width;
  }

  // `down` is from the middle of the row, in rows.
  y(row, down = 0) {
    return this.tops[row] + (0.5 + down) * this.rowHeight;
  }

  rowAt(y) {
    return this.tops.findIndex((top) => top <= y && y < top + this.rowHeight);
  }

  laneY({ lane }) {
    return this.lanesTop + ((lane ?? 1) + 1) * LANE;
  }

  add(tag, attributes, text) {
    return addSvg(this.svg, tag, attributes, text);
  }

  path(name, parts, attributes = {}) {
    return this.add("path", { class: name, d: parts.join(""), ...attributes });
  }

  box(begin, end, row, height, down = 0) {
    const [left, right, top] = [this.x(begin), this.x(end), this.y(row, down - height / 2)];
    if (right <= left) return "";
    return `M${left.toFixed(2)} ${top.toFixed(2)}H${right.toFixed(2)}v${(height * this.rowHeight).toFixed(2)}H${left.toFixed(2)}z`;
  }

  stay(row, at) {
    return this.box(this.data.start[row][at], this.data.departure[row][at], row, 0.76);
  }

  // Shades the time that is being dragged across.
  select(from, to) {
    this.selection.setAttribute("d", from === to ? "" : `M${this.x(from)} ${TOP}H${this.x(to)}V${this.bottom}H${this.x(from)}z`);
  }

  // Draws one late job's line in bold, or none.
  follow(job) {
    this.followed.setAttribute("d", job && this.shows(job.due, job.finish) ? lateLine(this, job) + dueMark(this, job) : "");
  }

  frame() {
    const { data, bottom } = this, room = this.svg.parentNode.clientWidth;
    ruler.font = `13px ${getComputedStyle(this.svg).fontFamily}`;
    const names = data.machines.map((name) => shorten(name, Math.max(6, Math.min(32, Math.floor(room / 36)))));
    this.margin = Math.max(42, ...names.map((name) => measure(name) + 12));
    this.width = Math.max(50, room - this.margin - RIGHT);
    ruler.font = ruler.font.replace("13px", "12px");
    const right = this.margin + this.width + RIGHT;
    this.svg.setAttribute("viewBox", `0 0 ${right} ${bottom + 46}`);
    for (const [time, lines] of ticks(this)) {
      const x = this.x(time);
      this.path("grid", [`M${x} ${TOP}V${bottom + 5}`]);
      lines.forEach((line, at) => this.add("text", { class: "time", x, y: bottom + 16 + 16 * at }, line));
    }
    names.forEach((name, row) => {
      this.add("text", { class: "machine", x: this.margin - 9, y: this.y(row) }, name);
      this.add("text", { class: "load", x: right - 1, y: this.y(row) }, data.loads[row]);
    });
    this.add("text", { class: "load", x: right - 1, y: TOP / 2 }, "Load");
    for (const [title, first] of data.groups) {
      this.path("grid", [`M0 ${this.tops[first] - TITLE + 2}H${right}`]);
      this.add("text", { class: "group", x: 0, y: this.tops[first] - 6 }, shorten(title, 60));
    }
    this.path("axis", [`M${this.margin} ${bottom}h${this.width}`]);
    const title = data.epoch !== null ? "" : data.unit ? `Time (${data.unit})` : "Time";
    this.add("text", { class: "time", x: this.margin + this.width / 2, y: bottom + 34 }, title);
  }

  patterns() {
    for (const [state, { fill, line, hatch }] of Object.entries(this.data.looks).filter(([, look]) => look.hatch)) {
      const size = { width: 5, height: 5 }, patternTransform = `rotate(${hatch === "|" ? 0 : 45})`;
      const pattern = this.add("pattern", { id: `${this.id}-${state}`, ...size, patternUnits: "userSpaceOnUse", patternTransform });
      addSvg(pattern, "rect", { ...size, fill });
      addSvg(pattern, "path", { d: hatch === "x" ? "M2.5 0v5M0 2.5h5" : "M2.5 0v5", stroke: line });
    }
  }

  colour(state, place) {
    const { looks, palette, product, shade, secondShade } = this.data;
    if (state !== "processing") return this.detailed ? `url(#${this.id}-${state})` : looks[state].fill;
    if (this.byProduct) return palette[product[place] % palette.length];
    return this.detailed && shade[place] ? secondShade : looks.processing.fill;
  }

  bars(state) {
    const { data } = this, look = data.looks[state], pixel = (this.view[1] - this.view[0]) / this.width;
    for (const row of this.rows) {
      const byFill = new Map();
      // Bars far thinner than a pixel are pooled into one of their total width, so shares stay true.
      let pool = null;
      for (const at of this.inView[row]) {
        const fill = this.colour(state, data.place[row][at]);
        for (const [begin, end] of outside(data.closed[row], ...spanOf(data, state, row, at))) {
          if (!byFill.has(fill)) byFill.set(fill, []);
          if (!this.detailed && pool?.fill === fill && begin - pool.begin <= pixel) pool.end += end - begin;
          else byFill.get(fill).push((pool = { fill, begin, end }));
        }
      }
      const outline = !this.detailed ? 0 : this.inView[row].length * 20 > this.width ? 0.35 : 0.8;
      for (const [fill, pools] of byFill) {
        const boxes = pools.map(({ begin, end }) => this.box(begin, end, row, look.height));
        this.path(state, boxes, { fill, stroke: look.line, "stroke-width": outline });
      }
    }
  }

  // Paused work has its label on its widest part. Returns whether the labels are positions in the order.
  labels() {
    const { data } = this;
    const bars = this.rows.flatMap((row) => this.inView[row].flatMap((at) => {
      const parts = outside(data.closed[row], data.start[row][at], data.end[row][at]).map(([begin, end]) => {
        const [left, right] = [this.x(begin), this.x(end)];
        return { row, place: data.place[row][at], room: right - left - 3, middle: (left + right) / 2 };
      });
      return parts.filter((part) => part.room > 5).sort((a, b) => b.room - a.room).slice(0, 1);
    }));
    const numbered = chooseLabels(bars, data.jobs, this.rowHeight * data.looks.processing.height - 2);
    for (const { row, middle, label } of bars) {
      label?.lines.forEach((line, at) => {
        const transform = `translate(${middle} ${this.y(row)}) rotate(${label.turn})`;
        this.add("text", { class: "job", transform, y: (at - (label.lines.length - 1) / 2) * LINE }, line);
      });
    }
    return numbered;
  }
}

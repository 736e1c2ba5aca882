// Draws the stretch in view as SVG. Each state is one path, because an element for every bar would take a
// browser many seconds at 500 x 20. A charting library would add only the axis, and take most of the time that
// the page has to open in.
const TOP = 12, LANE = 7;
const EDGES = { setup: ["setup_start", "setup_end"], processing: ["start", "end"], blocked: ["end", "departure"] };

// Names only ever reach the page as text nodes.
function addSvg(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// The first place whose job leaves this machine after `time`, or the number of jobs.
const placeAt = (data, row, time) => firstWhere(data.jobs.length, (place) => data.departure[row][place] > time);

class Drawing {
  // `view` is in the positions of `fold`. `id` keeps this chart's patterns apart from those of another.
  constructor(svg, { id, data, fold, view, height, picked, showPath, byProduct }) {
    Object.assign(this, { svg, id, data, fold, view, byProduct });
    this.rows = data.machines.map((_, row) => row);
    this.rowHeight = Math.max(20, Math.min(this.rows.length <= 4 ? 76 : 64, height / this.rows.length));
    this.lanesTop = TOP + this.rowHeight * (this.rows.length + 0.08);
    const lanes = data.late.reduce((most, [, , , lane]) => Math.max(most, lane + 1), 0);
    this.bottom = this.lanesTop + (lanes && LANE * (lanes + 1.5));
    [this.begin, this.end] = view.map(fold.time);
    this.places = this.rows.map((row) => {
      const first = placeAt(data, row, this.begin);
      const last = firstWhere(data.jobs.length, (place) => data.setup_start[row][place] >= this.end);
      return Array.from({ length: last - first }, (_, at) => first + at);
    });

    svg.replaceChildren();
    this.frame();
    // Outlines, patterns and labels would only blur bars of a few pixels.
    const counts = this.places.map((places) => places.length);
    this.detailed = Math.max(...counts) <= this.width / 9 && counts.reduce((a, b) => a + b) <= 5000;
    this.patterns();
    this.path("idle", this.rows.map((row) => this.box(0, data.makespan, row, data.looks.processing.height)));
    for (const state of ["setup", "blocked", "processing"]) this.bars(state);
    this.closedTime();
    if (showPath) this.criticalPath();
    this.lateJobs();
    this.forbiddenChangeovers();
    this.numbered = this.detailed && this.labels();
    if (picked >= 0) this.path("picked", this.rows.map((row) => this.stay(picked, row)));
    this.selection = this.path("selection", []);
  }

  x(time) {
    const [low, high] = this.view, position = Math.max(low, Math.min(this.fold.position(time), high));
    return this.margin + ((position - low) / (high - low)) * this.width;
  }

  y(row) {
    return TOP + (row + 0.5) * this.rowHeight;
  }

  add(tag, attributes, text) {
    return addSvg(this.svg, tag, attributes, text);
  }

  path(name, parts, attributes = {}) {
    return this.add("path", { class: name, d: parts.join(""), ...attributes });
  }

  box(begin, end, row, height) {
    const [left, right, top] = [this.x(begin), this.x(end), this.y(row - height / 2)];
    if (right <= left) return "";
    return `M${left.toFixed(2)} ${top.toFixed(2)}H${right.toFixed(2)}v${(height * this.rowHeight).toFixed(2)}H${left.toFixed(2)}z`;
  }

  stay(place, row) {
    return this.box(this.data.start[row][place], this.data.departure[row][place], row, 0.76);
  }

  frame() {
    const { data, bottom } = this, room = this.svg.parentNode.clientWidth;
    ruler.font = `13px ${getComputedStyle(this.svg).fontFamily}`;
    const names = data.machines.map((name) => shorten(name, Math.max(6, Math.min(32, Math.floor(room / 36)))));
    this.margin = Math.max(42, ...names.map((name) => measure(name) + 12));
    this.width = Math.max(50, room - this.margin - 36);
    ruler.font = ruler.font.replace("13px", "12px");
    this.svg.setAttribute("viewBox", `0 0 ${this.margin + this.width + 36} ${bottom + 46}`);
    names.forEach((name, row) => this.add("text", { class: "machine", x: this.margin - 9, y: this.y(row) }, name));
    for (const [time, lines] of ticks(this)) {
      const x = this.x(time);
      this.path("grid", [`M${x} ${TOP}V${bottom + 5}`]);
      lines.forEach((line, at) => this.add("text", { class: "time", x, y: bottom + 16 + 16 * at }, line));
    }
    this.path("axis", [`M${this.margin} ${bottom}h${this.width}`]);
    const title = data.epoch !== null ? "" : data.unit ? `Time (${data.unit})` : "Time";
    this.add("text", { class: "time", x: this.margin + this.width / 2, y: bottom + 34 }, title);
  }

  patterns() {
    for (const [state, { fill, line, hatch }] of Object.entries(this.data.looks).filter(([, look]) => look.hatch)) {
      const size = { width: 5, height: 5 }, turned = { patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
      const pattern = this.add("pattern", { id: `${this.id}-${state}`, ...size, ...turned });
      addSvg(pattern, "rect", { ...size, fill });
      addSvg(pattern, "path", { d: hatch === "x" ? "M2.5 0v5M0 2.5h5" : "M2.5 0v5", stroke: line });
    }
  }

  colour(state, place) {
    const { looks, palette, product, secondShade } = this.data;
    if (state !== "processing") return this.detailed ? `url(#${this.id}-${state})` : looks[state].fill;
    if (this.byProduct) return palette[product[place] % palette.length];
    return this.detailed && place % 2 ? secondShade : looks.processing.fill;
  }

  bars(state) {
    const look = this.data.looks[state], pixel = (this.view[1] - this.view[0]) / this.width;
    for (const row of this.rows) {
      const [begins, ends] = EDGES[state].map((edge) => this.data[edge][row]), byFill = new Map();
      // Bars far thinner than a pixel are pooled into one of their total width, so shares stay true.
      let pool = null;
      for (const place of this.places[row]) {
        const fill = this.colour(state, place);
        if (!byFill.has(fill)) byFill.set(fill, []);
        for (const [begin, end] of outside(this.data.closed[row], begins[place], ends[place])) {
          if (!this.detailed && pool?.fill === fill && begin - pool.begin <= pixel) pool.end += end - begin;
          else byFill.get(fill).push((pool = { fill, begin, end }));
        }
      }
      const outline = !this.detailed ? 0 : this.places[row].length * 20 > this.width ? 0.35 : 0.8;
      for (const [fill, pools] of byFill) {
        const boxes = pools.map(({ begin, end }) => this.box(begin, end, row, look.height));
        this.path(state, boxes, { fill, stroke: look.line, "stroke-width": outline });
      }
    }
  }

  // Shades closed time. A dashed line runs through it where a job waits on the machine.
  closedTime() {
    const { data } = this, shades = [], paused = { setup: [], processing: [], blocked: [] };
    for (const row of this.rows) {
      for (const [begin, end] of within(data.closed[row], this.begin, this.end)) {
        shades.push(this.box(begin, end, row, 1));
        const last = Math.min(placeAt(data, row, end), data.jobs.length - 1);
        for (let place = placeAt(data, row, begin); place <= last; place++) {
          for (const [state, [from, to]] of Object.entries(EDGES)) {
            const left = Math.max(begin, data[from][row][place]), right = Math.min(end, data[to][row][place]);
            if (right > left) paused[state].push(`M${this.x(left)} ${this.y(row)}H${this.x(right)}`);
          }
        }
      }
    }
    this.path("closed", shades);
    for (const [state, lines] of Object.entries(paused)) this.path(`paused in-${state}`, lines);
  }

  criticalPath() {
    const below = this.data.looks.processing.height / 2 + 0.07;
    const steps = this.data.path.filter(([, begin, end]) => end > this.begin && begin < this.end);
    this.path("critical", steps.map(([row, begin, end]) => this.box(begin, end, row + below, 2.5 / this.rowHeight)));
    if (steps.length > 120) return;
    const points = steps.flatMap(([row, ...times]) => times.map((time) => `${this.x(time)},${this.y(row + below)}`));
    this.add("polyline", { class: "joins", points: points.join(" ") });
  }

  // A late job is outlined on the last machine, and a line leads back from its finish to its due date.
  lateJobs() {
    const { late, looks } = this.data, row = this.rows.at(-1), lines = [], dates = [];
    if (!late.length) return;
    this.add("text", { class: "lanes", x: this.margin - 9, y: (this.lanesTop + this.bottom) / 2 }, "Late");
    for (const [, due, finish, lane] of late) {
      const y = this.lanesTop + (lane + 1) * LANE, [left, right] = [this.x(due), this.x(finish)];
      if (finish < this.begin || due > this.end) continue;
      const marksBar = this.detailed && finish <= this.end;
      lines.push(`M${left} ${y}H${right}${marksBar ? `V${this.y(row + looks.processing.height / 2)}` : ""}`);
      if (due >= this.begin) dates.push(`M${left - 4} ${y}l4 -4l4 4l-4 4z`);
    }
    if (this.detailed) this.path("late-job", late.map(([place]) => this.stay(place, row)), { "stroke-width": 2 });
    this.path("late-by", lines);
    this.path("due", dates);
  }

  forbiddenChangeovers() {
    const marks = this.data.forbidden.flatMap((place) => this.rows.map((row) => {
      const time = this.data.setup_end[row][place];
      return time < this.begin || time > this.end ? "" : `M${this.x(time) - 6} ${this.y(row - 0.35) - 6}l12 12m0 -12l-12 12`;
    }));
    for (const name of ["halo", "forbidden"]) this.path(name, marks);
  }

  // Paused work has its label on its widest part. Returns whether the labels are positions in the order.
  labels() {
    const { data } = this;
    const bars = this.rows.flatMap((row) => this.places[row].flatMap((place) => {
      const parts = outside(data.closed[row], data.start[row][place], data.end[row][place]).map(([begin, end]) => {
        const [left, right] = [this.x(begin), this.x(end)];
        return { row, place, room: right - left - 3, middle: (left + right) / 2 };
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

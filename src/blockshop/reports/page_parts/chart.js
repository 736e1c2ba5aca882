// The Gantt chart, as SVG. Each state is one path that is rebuilt for the stretch in view, because an
// element for every bar would take a browser many seconds at 500 x 20. Hover is a search in the data.
// A charting library would add only the axis, and take most of the time that the page has to open in.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const { looks } = data;
  const chart = byId("chart"), canvas = byId("canvas"), tip = byId("tip");
  const n = data.jobs.length, rows = data.machines.map((_, row) => row);
  const whole = [0, data.makespan * 1.004 || 1];
  const setupStart = rows.map((row) => [data.available[row], ...data.departure[row].slice(0, -1)]);
  const spans = {
    setup: [setupStart, data.setup_end],
    processing: [data.start, data.end],
    blocked: [data.end, data.departure],
  };
  const LINE = 14, ROW = Math.max(20, Math.min(rows.length <= 4 ? 76 : 64, 620 / rows.length));
  const TOP = 10, BOTTOM = TOP + ROW * (rows.length + 0.08);
  let view = whole, picked = null, dragged = null, margin = 0, width = 1;

  const x = (time) => margin + ((Math.max(view[0], Math.min(time, view[1])) - view[0]) / (view[1] - view[0])) * width;
  const y = (row) => TOP + (row + 0.5) * ROW;

  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `12px ${getComputedStyle(chart).fontFamily}`;
  const measure = (text) => ruler.measureText(text).width;
  const two = (number) => String(number).padStart(2, "0");

  function length(time) {
    const exact = Number(time.toFixed(Math.min(data.decimals, 100)));
    if (!data.hms) return String(exact);
    const seconds = Number((exact % 60).toFixed(6));
    return `${Math.floor(exact / 3600)}:${two(Math.floor(exact / 60) % 60)}:${seconds < 10 ? "0" : ""}${seconds}`;
  }

  // The day is left out where it is the same as at the time `after`.
  function moment(time, after, between = " ") {
    if (data.epoch === null) return length(time);
    const [now, before] = [time, after].map((at) => {
      const date = new Date(Math.round((data.epoch + at * data.secondsPerUnit) * 1000));
      const [weekday, day, month, , clock = ""] = date.toUTCString().replace(",", "").split(" ");
      return { clock: clock.replace(/:00$/, ""), day: `${weekday} ${Number(day)} ${month}` };
    });
    return now.day === before.day ? now.clock : now.clock + between + now.day;
  }

  // Round times in view, each with the lines of its label.
  function ticks() {
    const clocked = data.epoch !== null || data.hms;
    const scale = clocked ? data.secondsPerUnit : 1, offset = (data.epoch ?? 0) % 86400;
    const [low, high] = view.map((time) => time * scale + offset);
    const least = (high - low) / Math.max(2, width / Math.max(95, 10 * length(view[1]).length));
    const power = 10 ** Math.floor(Math.log10(least));
    const steps = clocked ? data.clockSteps : [1, 2, 5, 10].map((size) => size * power);
    const step = steps.find((size) => size >= least) ?? Math.ceil(least / 86400) * 86400;
    const times = [];
    for (let mark = Math.ceil(low / step); mark * step <= high; mark++) times.push((mark * step - offset) / scale);
    const plain = (time) => (time + 0).toLocaleString("en", { maximumSignificantDigits: 15 });
    return times.map((time, at) => [time, clocked ? moment(time, times[at - 1], "\n").split("\n") : [plain(time)]]);
  }

  // The first place whose job leaves this machine after `time`, or n.
  function placeAt(row, time) {
    let low = 0, high = n;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (data.departure[row][middle] > time) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  function placesInView(row) {
    const places = [];
    for (let place = placeAt(row, view[0]); place < n && setupStart[row][place] < view[1]; place++) places.push(place);
    return places;
  }

  // Names only ever reach the page as text nodes.
  function add(tag, attributes, text = "") {
    const element = document.createElementNS(canvas.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return canvas.appendChild(element);
  }

  function box(begin, end, row, height) {
    if (x(end) <= x(begin)) return "";
    const [left, right, top] = [x(begin), x(end), y(row - height / 2)].map((pixels) => pixels.toFixed(2));
    return `M${left} ${top}H${right}v${(height * ROW).toFixed(2)}H${left}z`;
  }

  function bars(state, fill, detailed, wanted = () => true) {
    const look = looks[state], [begins, ends] = spans[state], pixel = (view[1] - view[0]) / width;
    for (const row of rows) {
      // Bars far thinner than a pixel are pooled into one of their total width, so shares stay true.
      let d = "", left = null, total = 0;
      const flush = () => {
        if (total > 0) d += box(left, left + total, row, look.height);
        [left, total] = [null, 0];
      };
      for (const place of placesInView(row).filter(wanted)) {
        if (detailed || begins[row][place] - left > pixel) flush();
        left ??= begins[row][place];
        total += ends[row][place] - begins[row][place];
      }
      flush();
      add("path", { class: state, d, fill, stroke: look.line, "stroke-width": detailed ? 0.8 : 0 });
    }
  }

  function shorten(name, most) {
    const letters = [...name], tail = Math.floor((most - 1) / 3);
    if (letters.length <= most) return name;
    return `${letters.slice(0, most - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
  }

  // A label on a bar this wide: on one line, wrapped at spaces, or upright. Null if none fits.
  function fit(label, room) {
    const height = ROW * looks.processing.height - 2, lines = [];
    for (const word of label.split(" ")) {
      if (lines.length && measure(`${lines.at(-1)} ${word}`) <= room) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    }
    if (lines.length * LINE <= Math.max(LINE, height) && lines.every((line) => measure(line) <= room)) {
      return { lines, turn: 0 };
    }
    return room >= LINE - 2 && measure(label) <= height - 4 ? { lines: [label], turn: -90 } : null;
  }

  function cut(label, room) {
    const letters = [...label].slice(0, 80);
    while (letters.length >= 3 && measure(`${letters.join("")}…`) > room) letters.pop();
    return { lines: letters.length >= 3 ? [`${letters.join("").trimEnd()}…`] : [], turn: 0 };
  }

  // Names where most fit their bars, else positions in the order.
  function labels() {
    const seen = rows.flatMap((row) => placesInView(row).map((place) => {
      const left = x(data.start[row][place]), right = x(data.end[row][place]), room = right - left - 3;
      return { row, place, room, middle: (left + right) / 2, name: room > 5 && fit(data.jobs[place], room) };
    })).filter((bar) => bar.room > 5);
    const fitting = seen.filter((bar) => bar.name || bar.room > 200);
    const numbered = fitting.length < 0.6 * seen.length && data.jobs.some((job) => job.length > `${n}`.length + 1);
    for (const { row, place, middle, room, name } of seen) {
      const label = numbered ? fit(String(place + 1), room) : name ?? cut(data.jobs[place], room);
      label?.lines.forEach((line, at) => {
        const transform = `translate(${middle} ${y(row)}) rotate(${label.turn})`;
        add("text", { class: "job", transform, y: (at - (label.lines.length - 1) / 2) * LINE }, line);
      });
    }
    return numbered;
  }

  function criticalPath() {
    const below = looks.processing.height / 2 + 0.07;
    const steps = data.path.filter(([, begin, end]) => end > view[0] && begin < view[1]);
    const rule = steps.map(([row, begin, end]) => box(begin, end, row + below, 2.5 / ROW));
    add("path", { class: "critical", d: rule.join("") });
    if (steps.length > 120) return;
    const points = steps.map(([row, begin, end]) => `${x(begin)},${y(row + below)} ${x(end)},${y(row + below)}`);
    add("polyline", { class: "joins", points: points.join(" ") });
  }

  function axes() {
    for (const [time, lines] of ticks()) {
      add("path", { class: "grid", d: `M${x(time)} ${TOP}V${BOTTOM + 5}` });
      lines.forEach((line, at) => add("text", { class: "time", x: x(time), y: BOTTOM + 16 + 16 * at }, line));
    }
    add("path", { class: "axis", d: `M${margin} ${BOTTOM}h${width}` });
    const title = data.epoch !== null ? "" : data.unit ? `Time (${data.unit})` : "Time";
    add("text", { class: "time", x: margin + width / 2, y: BOTTOM + 34 }, title);
  }

  function draw() {
    canvas.replaceChildren();
    const most = Math.max(6, Math.min(32, Math.floor(chart.clientWidth / 36)));
    const names = rows.map((row) => add("text", { class: "machine", y: y(row) }, shorten(data.machines[row], most)));
    margin = Math.max(34, ...names.map((name) => name.getComputedTextLength() + 12));
    width = Math.max(50, chart.clientWidth - margin - 24);
    for (const name of names) name.setAttribute("x", margin - 9);
    chart.firstElementChild.setAttribute("viewBox", `0 0 ${margin + width + 24} ${BOTTOM + 48}`);
    axes();
    add("path", { class: "idle", d: rows.map((row) => box(0, data.makespan, row, looks.processing.height)).join("") });
    if (byId("show-path").checked) criticalPath();
    const counts = rows.map((row) => placeAt(row, view[1]) - placeAt(row, view[0]));
    const detailed = Math.max(...counts) <= width / 9 && counts.reduce((a, b) => a + b) <= 5000;
    for (const state of ["setup", "blocked"]) bars(state, detailed ? `url(#${state})` : looks[state].fill, detailed);
    bars("processing", looks.processing.fill, detailed, (place) => !detailed || place % 2 === 0);
    if (detailed) bars("processing", data.secondShade, true, (place) => place % 2 === 1);
    byId("numbered").hidden = !(detailed && labels());
    if (picked !== null) {
      const boxes = rows.map((row) => box(data.start[row][picked], data.departure[row][picked], row, 0.76));
      add("path", { class: "picked", d: boxes.join("") });
    }
    add("path", { id: "selection" });
  }

  function show(left, right) {
    const span = Math.min(whole[1], Math.max(right - left, whole[1] * 1e-9));
    const begin = Math.max(0, Math.min(left, whole[1] - span));
    view = [begin, begin + span];
    draw();
  }

  function describe(row, time) {
    const place = placeAt(row, time), machine = data.machines[row];
    const stretch = (what, begin, end) => `${what}: ${moment(begin, end)} to ${moment(end)} (${length(end - begin)})`;
    if (time < data.available[row]) return [machine, stretch("Not yet free", 0, data.available[row])];
    if (place === n) return [machine, stretch("Idle", data.departure[row][n - 1], data.makespan)];
    const events = [setupStart, data.setup_end, data.start, data.end, data.departure].map((at) => at[row][place]);
    const lines = ["Setup", "Idle", "Processing", "Blocked"].flatMap((what, at) => {
      const [begin, end] = events.slice(at);
      return end > begin ? [(begin <= time && time < end ? "▸ " : "") + stretch(what, begin, end)] : [];
    });
    const family = data.families ? `, family ${data.families[place]}` : "";
    return [data.jobs[place], `On ${machine}, position ${place + 1}${family}`, ...lines];
  }

  function pointed(event) {
    const area = chart.getBoundingClientRect();
    const time = view[0] + ((event.clientX - area.left - margin) / width) * (view[1] - view[0]);
    return { time, row: Math.floor((event.clientY - area.top - TOP) / ROW) };
  }

  function hover(event) {
    const { time, row } = pointed(event);
    if (dragged !== null) {
      byId("selection").setAttribute("d", `M${x(dragged)} ${TOP}H${x(time)}V${BOTTOM}H${x(dragged)}z`);
    }
    const inside = time >= view[0] && time < Math.min(view[1], data.makespan) && row >= 0 && row < rows.length;
    tip.hidden = !inside || dragged !== null;
    if (tip.hidden) return;
    const [heading, ...lines] = describe(row, time);
    tip.replaceChildren(Object.assign(document.createElement("b"), { textContent: heading }), lines.join("\n"));
    tip.style.left = "0";
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
  }

  const move = (left, right) => () => {
    const span = view[1] - view[0];
    show(view[0] + left * span, view[1] + right * span);
  };
  byId("earlier").onclick = move(-0.5, -0.5);
  byId("later").onclick = move(0.5, 0.5);
  byId("zoom-in").onclick = move(0.25, -0.25);
  byId("zoom-out").onclick = move(-0.5, 0.5);
  byId("zoom-all").onclick = () => {
    picked = null;
    show(...whole);
  };
  byId("show-path").onchange = draw;
  byId("order").onclick = ({ target }) => {
    if (!target.dataset.place) return;
    picked = Number(target.dataset.place);
    const begin = data.start[0][picked], end = data.departure.at(-1)[picked];
    const around = (end - begin) / 3 || whole[1] / n;
    show(begin - around, end + around);
    byId("gantt").scrollIntoView({ block: "nearest" });
  };

  chart.onpointermove = hover;
  chart.onpointerdown = (event) => {
    if (event.button !== 0) return;
    hover(event);
    dragged = pointed(event).time;
    chart.setPointerCapture(event.pointerId);
  };
  chart.onpointerup = (event) => {
    const ends = [dragged, pointed(event).time].sort((a, b) => a - b);
    if (dragged !== null && x(ends[1]) - x(ends[0]) > 5) show(Math.max(view[0], ends[0]), Math.min(view[1], ends[1]));
  };
  chart.onlostpointercapture = () => {
    dragged = null;
    byId("selection").removeAttribute("d");
  };
  chart.onpointerleave = (event) => {
    if (event.pointerType !== "touch") tip.hidden = true;
  };
  chart.ondblclick = byId("zoom-all").onclick;
  // A plain wheel scrolls the page. With Ctrl, which is also what a touchpad's pinch sends, it zooms.
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const { time } = pointed(event), factor = 1.3 ** Math.sign(event.deltaY);
    show(...view.map((edge) => time + (edge - time) * factor));
  }, { passive: false });
  addEventListener("scroll", () => (tip.hidden = true));
  addEventListener("resize", draw);
  draw();
  chart.dataset.ready = "true";
})();

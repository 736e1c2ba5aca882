// The Gantt chart. Each state is one filled trace that is rebuilt for the stretch in view, because an
// element for every bar would take a browser many seconds at 500 x 20. Hover is a search in the data.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const { looks, colours } = data;
  const chart = byId("chart"), tip = byId("tip");
  const n = data.jobs.length, rows = data.machines.map((_, row) => row);
  const whole = [0, data.makespan * 1.004 || 1];
  const setupStart = rows.map((row) => [data.available[row], ...data.departure[row].slice(0, -1)]);
  const spans = {
    setup: [setupStart, data.setup_end],
    processing: [data.start, data.end],
    blocked: [data.end, data.departure],
  };
  const CHARACTER = 7, ROW = Math.max(20, Math.min(64, 620 / rows.length));
  let view = whole, picked = null;

  // Plotly reads a subset of HTML in its labels.
  const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const two = (number) => String(number).padStart(2, "0");

  function length(time) {
    const exact = Number(time.toFixed(Math.min(data.decimals, 100)));
    if (!data.hms) return String(exact);
    const seconds = Number((exact % 60).toFixed(6));
    return `${Math.floor(exact / 3600)}:${two(Math.floor(exact / 60) % 60)}:${seconds < 10 ? "0" : ""}${seconds}`;
  }

  function moment(time, between = " ") {
    if (data.epoch === null) return length(time);
    const date = new Date(Math.round((data.epoch + time * data.secondsPerUnit) * 1000));
    const [weekday, day, month, , clock] = date.toUTCString().replace(",", "").split(" ");
    return `${clock.replace(/:00$/, "")}${between}${weekday} ${Number(day)} ${month}`;
  }

  function clockTicks(width) {
    if (data.epoch === null && !data.hms) return { tickformat: ",~f" };
    const offset = (data.epoch ?? 0) % 86400;
    const [low, high] = view.map((time) => time * data.secondsPerUnit + offset);
    const least = (high - low) / Math.max(2, width / 95);
    const step = data.clockSteps.find((size) => size >= least) ?? Math.ceil(least / 86400) * 86400;
    const tickvals = [];
    for (let mark = Math.ceil(low / step) * step; mark <= high; mark += step) {
      tickvals.push((mark - offset) / data.secondsPerUnit);
    }
    return { tickvals, ticktext: tickvals.map((time) => moment(time, "<br>")) };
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

  function* placesInView(row) {
    for (let place = placeAt(row, view[0]); place < n && setupStart[row][place] < view[1]; place++) yield place;
  }

  const trace = (more) => ({ type: "scatter", mode: "lines", hoverinfo: "skip", x: [], y: [], ...more });

  function addBox(shape, left, right, row, height, apart = true) {
    const top = row - height / 2, bottom = row + height / 2;
    shape.x.push(left, left, right, right);
    shape.y.push(bottom, top, top, bottom);
    if (apart) {
      shape.x.push(left, null);
      shape.y.push(bottom, null);
    }
  }

  function bars(state, fillcolor, detailed, pixel, wanted = () => true) {
    const look = looks[state], [begins, ends] = spans[state];
    const line = { color: look.line, width: detailed ? 0.8 : 0, simplify: false };
    const shape = trace({ name: state, fill: "toself", fillcolor, line });
    if (detailed && look.hatch) {
      shape.fillpattern = { shape: look.hatch, fgcolor: look.line, bgcolor: look.fill, size: 6, solidity: 0.22 };
    }
    for (const row of rows) {
      // Bars far thinner than a pixel are pooled into one of their total width, so shares stay true.
      let left = null, total = 0;
      const flush = () => {
        if (total > 0) addBox(shape, left, left + total, row, look.height, detailed);
        [left, total] = [null, 0];
      };
      for (const place of placesInView(row)) {
        if (!wanted(place)) continue;
        if (detailed || begins[row][place] - left > pixel) flush();
        left ??= begins[row][place];
        total += ends[row][place] - begins[row][place];
      }
      flush();
      shape.x.push(null);
      shape.y.push(null);
    }
    return shape;
  }

  function shorten(name, most) {
    const letters = [...name], tail = Math.floor((most - 1) / 3);
    if (letters.length <= most) return name;
    return `${letters.slice(0, most - 1 - tail).join("")}…${letters.slice(-tail).join("")}`;
  }

  // Names where most fit their bars, else positions in the order.
  function labels(pixel) {
    const seen = rows.flatMap((row) => [...placesInView(row)].map((place) => {
      const left = Math.max(view[0], data.start[row][place]), right = Math.min(view[1], data.end[row][place]);
      return { row, place, middle: (left + right) / 2, room: Math.floor(((right - left) / pixel - 2) / CHARACTER) };
    })).filter((bar) => bar.room > 0);
    const fitting = seen.filter((bar) => bar.room >= Math.min(14, data.jobs[bar.place].length));
    const numbered = fitting.length < 0.6 * seen.length && data.jobs.some((job) => job.length > `${n}`.length + 1);
    const shape = trace({ name: "labels", mode: "text", text: [], textfont: { color: "white", size: 12 } });
    for (const { row, place, middle, room } of seen) {
      const label = numbered ? String(place + 1) : data.jobs[place];
      if (label.length > room && (numbered || room < 5)) continue;
      shape.x.push(middle);
      shape.y.push(row);
      shape.text.push(asText(shorten(label, room)));
    }
    byId("numbered").hidden = !numbered;
    return shape;
  }

  function criticalPath() {
    const below = looks.processing.height / 2 + 0.07;
    const steps = data.path.filter(([, begin, end]) => end > view[0] && begin < view[1]);
    const rule = trace({ name: "critical", fill: "toself", fillcolor: colours.ink, line: { width: 0, simplify: false } });
    const joins = trace({ line: { color: colours.ink, width: 0.8 } });
    for (const row of rows) {
      for (const [, begin, end] of steps.filter((step) => step[0] === row)) {
        addBox(rule, begin, end, row + below, 2.5 / ROW, false);
      }
      rule.x.push(null);
      rule.y.push(null);
    }
    for (const [row, begin, end] of steps.length <= 120 ? steps : []) {
      joins.x.push(begin, end);
      joins.y.push(row + below, row + below);
    }
    return [joins, rule];
  }

  function draw() {
    const margin = { l: 16 + 7.5 * Math.max(...data.machineLabels.map((name) => name.length)), r: 14, t: 10, b: 52 };
    margin.l = Math.min(margin.l, chart.clientWidth / 3);
    const width = chart.clientWidth - margin.l - margin.r, pixel = (view[1] - view[0]) / width;
    const counts = rows.map((row) => placeAt(row, view[1]) - placeAt(row, view[0]));
    const detailed = Math.max(...counts) <= width / 9 && counts.reduce((a, b) => a + b) <= 2500;
    const idle = trace({ name: "idle", fill: "toself", fillcolor: colours.idle, line: { width: 0 } });
    for (const row of rows) addBox(idle, 0, data.makespan, row, looks.processing.height);
    const traces = [idle, ...(byId("show-path").checked ? criticalPath() : [])];
    for (const state of ["setup", "blocked"]) traces.push(bars(state, looks[state].fill, detailed, pixel));
    if (detailed) {
      traces.push(bars("processing", looks.processing.fill, true, pixel, (place) => place % 2 === 0));
      traces.push(bars("processing", colours.second, true, pixel, (place) => place % 2 === 1), labels(pixel));
    } else {
      traces.push(bars("processing", looks.processing.fill, false, pixel));
      byId("numbered").hidden = true;
    }
    if (picked !== null) {
      const outline = trace({ name: "picked", line: { color: "#12a150", width: 3 } });
      for (const row of rows) addBox(outline, data.start[row][picked], data.departure[row][picked], row, 0.76);
      traces.push(outline);
    }
    const title = data.epoch !== null ? "" : data.unit ? `Time (${data.unit})` : "Time";
    const layout = {
      width: chart.clientWidth, height: ROW * rows.length + margin.t + margin.b, margin,
      showlegend: false, hovermode: false, dragmode: "zoom",
      font: { family: getComputedStyle(chart).fontFamily, size: 12, color: colours.muted },
      xaxis: {
        range: [...view], title: { text: title, standoff: 6 }, gridcolor: colours.grid, zeroline: false,
        linecolor: colours.muted, ticks: "outside", tickcolor: colours.muted, tickangle: 0, ...clockTicks(width),
      },
      yaxis: {
        range: [rows.length - 0.42, -0.5], fixedrange: true, showgrid: false, zeroline: false, ticklabelstandoff: 8,
        tickvals: rows, ticktext: data.machineLabels.map(asText), tickfont: { size: 13, color: colours.ink },
      },
    };
    return Plotly.react(chart, traces, layout, { displayModeBar: false, doubleClick: false, showTips: false });
  }

  function show(left, right) {
    const span = Math.min(whole[1], Math.max(right - left, whole[1] * 1e-9));
    const begin = Math.max(0, Math.min(left, whole[1] - span));
    view = [begin, begin + span];
    draw();
  }

  function describe(row, time) {
    const place = placeAt(row, time), machine = data.machines[row];
    const stretch = (what, begin, end) => `${what}: ${moment(begin)} to ${moment(end)} (${length(end - begin)})`;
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

  function hover(event) {
    const area = chart.querySelector(".nsewdrag").getBoundingClientRect();
    const across = (event.clientX - area.left) / area.width, down = (event.clientY - area.top) / area.height;
    const time = view[0] + across * (view[1] - view[0]), row = Math.round(down * (rows.length + 0.08) - 0.5);
    tip.hidden = !(across >= 0 && across <= 1 && time < data.makespan && row >= 0 && row < rows.length);
    if (tip.hidden) return;
    tip.textContent = describe(row, time).join("\n");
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

  draw().then(() => {
    chart.on("plotly_relayout", () => show(...chart.layout.xaxis.range));
    chart.on("plotly_doubleclick", byId("zoom-all").onclick);
    chart.addEventListener("pointermove", hover);
    chart.addEventListener("pointerleave", () => (tip.hidden = true));
    addEventListener("resize", draw);
    matchMedia("print").addEventListener("change", draw);
    chart.dataset.ready = "true";
  });
})();

// The chart as a whole: its legend and buttons, zooming, and the tip. `web_chart.py` makes its data.
const PRODUCTS_LISTED = 24;
let charts = 0;

function addHtml(parent, tag, className = "", textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

// Fills `element`. `onPick(place)` is called when a job's bar is clicked. The machines' rows
// share `height` pixels, as far as they stay readable.
function createChart(element, data, { onPick, height = 620 } = {}) {
  const state = { id: `gantt${++charts}`, height, picked: -1, showPath: true, folded: false, byProduct: false };
  element.replaceChildren();
  element.classList.add("gantt");
  const toolbar = addHtml(element, "div", "gantt-toolbar"), legend = addHtml(toolbar, "div", "gantt-legend");
  const controls = addHtml(toolbar, "div", "gantt-toolbar");
  const switches = addHtml(controls, "div", "gantt-switches"), buttons = addHtml(controls, "div", "gantt-buttons");
  const products = addHtml(element, "div", "gantt-legend gantt-products"), plot = addHtml(element, "div", "gantt-plot");
  const svg = addSvg(plot, "svg", { role: "img", "aria-label": "Gantt chart" });
  const hint = addHtml(element, "p", "gantt-hint"), tip = addHtml(element, "div", "gantt-tip");
  tip.setAttribute("role", "tooltip");
  tip.hidden = true;
  let drawing, whole, dragged = null;

  function draw() {
    drawing = new Drawing(svg, { ...state, byProduct: state.byProduct && Boolean(data.product) });
    hint.textContent = `${drawing.numbered ? "Bars are numbered by position in the order. " : ""}Drag across the chart ` +
      "to zoom, and point at a bar for its times. A blocked machine holds a finished job that cannot move on.";
  }

  function show(left, right) {
    const span = Math.min(whole, Math.max(right - left, whole * 1e-9));
    const begin = Math.max(0, Math.min(left, whole - span));
    state.view = [begin, begin + span];
    draw();
  }

  function listStates() {
    const shut = data.closed.some((periods) => periods.length);
    const entries = {
      setup: "Setup", processing: "Processing", blocked: "Blocked", idle: "Idle",
      closed: shut && "Closed", paused: shut && "Paused",
      late: data.late.length && "Late, from its due date", forbidden: data.forbidden.length && "Forbidden changeover",
    };
    const list = (parent, swatch, text) => {
      const entry = addHtml(parent, "span"), mark = addHtml(entry, "i", `swatch ${swatch}`);
      entry.append(text);
      return mark;
    };
    legend.replaceChildren();
    for (const [swatch, text] of Object.entries(entries)) if (text) list(legend, swatch, text);
    products.replaceChildren();
    const used = state.byProduct ? [...new Set(data.product)].sort((a, b) => a - b) : [];
    for (const at of used.slice(0, PRODUCTS_LISTED)) {
      list(products, "", shorten(data.products[at], 30)).style.background = data.palette[at % data.palette.length];
    }
    if (used.at(-1) >= data.palette.length) addHtml(products, "span", "", "Colours repeat: point at a bar for its product.");
  }

  // Draws new data. A zoomed view keeps its times, and a picked job stays picked wherever it has moved.
  function update(next) {
    const zoomed = state.view && state.view[1] - state.view[0] < whole * (1 - 1e-9) && state.view.map(state.fold.time);
    state.picked = next.jobs.indexOf(data.jobs[state.picked]);
    state.data = data = next;
    state.fold = folding(state.folded ? data.standstills : [], data.makespan);
    whole = state.fold.position(data.makespan) * 1.004 || 1;
    foldSwitch.hidden = !data.standstills.length;
    productSwitch.hidden = !data.product;
    listStates();
    show(...(zoomed ? zoomed.map(state.fold.position) : [0, whole]));
  }

  // Outlines the job at this place, or none for null.
  function pick(place, { zoom = false } = {}) {
    state.picked = place ?? -1;
    if (!zoom || state.picked < 0) return draw();
    const [begin, end] = [data.start[0][place], data.departure.at(-1)[place]].map(state.fold.position);
    const around = (end - begin) / 3 || whole / data.jobs.length;
    show(begin - around, end + around);
  }

  function addSwitch(name, text, swatch) {
    const label = addHtml(switches, "label");
    const box = Object.assign(addHtml(label, "input"), { type: "checkbox", checked: state[name] });
    if (swatch) addHtml(label, "i", `swatch ${swatch}`);
    label.append(text);
    box.addEventListener("change", () => {
      state[name] = box.checked;
      update(data);
    });
    return label;
  }
  addSwitch("showPath", "Critical path", "rule");
  const foldSwitch = addSwitch("folded", "Fold closed time"), productSwitch = addSwitch("byProduct", "Colour by product");

  const move = (left, right) => () => {
    const [low, high] = state.view;
    show(low + left * (high - low), high + right * (high - low));
  };
  const showAll = () => {
    state.picked = -1;
    show(0, whole);
  };
  for (const [text, name, action] of [
    ["←", "Move earlier", move(-0.5, -0.5)], ["→", "Move later", move(0.5, 0.5)],
    ["−", "Zoom out", move(-0.5, 0.5)], ["+", "Zoom in", move(0.25, -0.25)], ["Whole plan", "Whole plan", showAll],
  ]) {
    const button = Object.assign(addHtml(buttons, "button", "", text), { type: "button", title: name });
    button.setAttribute("aria-label", name);
    button.addEventListener("click", action);
  }

  function pointed(event) {
    const area = plot.getBoundingClientRect(), [low, high] = state.view, down = event.clientY - area.top;
    const position = low + ((event.clientX - area.left - drawing.margin) / drawing.width) * (high - low);
    const time = state.fold.time(position), row = Math.floor((down - TOP) / drawing.rowHeight);
    const inView = position >= low && position < high;
    const onMachine = inView && time < data.makespan && row >= 0 && row < data.machines.length;
    return { position, time, row, inView, onMachine, lane: Math.round((down - drawing.lanesTop) / LANE) - 1 };
  }

  function hover(event) {
    const { time, row, lane, inView, onMachine } = pointed(event);
    if (dragged !== null) {
      const [from, to] = [drawing.x(state.fold.time(dragged)), drawing.x(time)];
      drawing.selection.setAttribute("d", `M${from} ${TOP}H${to}V${drawing.bottom}H${from}z`);
    }
    const slack = (4 * (state.view[1] - state.view[0])) / drawing.width;
    const words = onMachine ? describe(data, row, time) : inView && describeLate(data, lane, time, slack);
    tip.hidden = !words || dragged !== null;
    if (tip.hidden) return;
    tip.replaceChildren();
    addHtml(tip, "b", "", words[0]);
    tip.append(words.slice(1).join("\n"));
    tip.style.left = "0";
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
  }

  const listeners = {
    pointermove: hover,
    pointerdown(event) {
      if (event.button !== 0) return;
      hover(event);
      dragged = pointed(event).position;
      plot.setPointerCapture(event.pointerId);
    },
    pointerup(event) {
      if (dragged === null) return;
      const { position, time, row, onMachine } = pointed(event), [low, high] = state.view;
      const [left, right] = [Math.max(low, Math.min(dragged, position)), Math.min(high, Math.max(dragged, position))];
      if (((right - left) / (high - low)) * drawing.width > 5) return show(left, right);
      const place = onMachine ? placeAt(data, row, time) : -1;
      if (onMachine && data.setup_start[row][place] <= time) onPick?.(place);
    },
    lostpointercapture() {
      dragged = null;
      drawing.selection.removeAttribute("d");
    },
    pointerleave(event) {
      if (event.pointerType !== "touch") tip.hidden = true;
    },
    dblclick: showAll,
    // A plain wheel scrolls the page. With Ctrl, which is also what a touchpad's pinch sends, it zooms.
    wheel(event) {
      if (!event.ctrlKey) return;
      event.preventDefault();
      const { position } = pointed(event), factor = 1.3 ** Math.sign(event.deltaY);
      show(...state.view.map((edge) => position + (edge - position) * factor));
    },
  };
  for (const [type, listener] of Object.entries(listeners)) plot.addEventListener(type, listener, { passive: false });

  const hideTip = () => (tip.hidden = true);
  addEventListener("scroll", hideTip, true);
  let drawnWidth = plot.clientWidth;
  // Drawing changes the height, which an observer may not do within its own call.
  const resizing = new ResizeObserver(() => {
    if (drawnWidth !== plot.clientWidth) requestAnimationFrame(draw);
    drawnWidth = plot.clientWidth;
  });
  resizing.observe(plot);
  update(data);
  element.dataset.ready = "true";

  function destroy() {
    resizing.disconnect();
    removeEventListener("scroll", hideTip, true);
    element.replaceChildren();
    delete element.dataset.ready;
  }
  return { update, pick, destroy };
}

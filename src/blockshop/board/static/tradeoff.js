// The trade-off plot. Each point is an order, which a click puts on the board.
import { act, state, watch } from "./api.js";
import { byId, element, fill, fillMenu, shape } from "./dom.js";
import { timeLimit } from "./search.js";

const HEIGHT = 250, TOP = 16, BOTTOM = 204, INSET = 22, LETTER = 7;
const plot = byId("plot");

// From the values' range to a range of pixels. A single value lies in the middle.
function scale(values, from, to) {
  const low = Math.min(...values), span = Math.max(...values) - low;
  return (value) => from + (span ? (value - low) / span : 0.5) * (to - from);
}

// The points whose labels keep this far apart. The two ends come first.
function spaced(points, pixel, room) {
  const kept = [];
  for (const point of [points[0], points.at(-1), ...points]) {
    if (kept.every((other) => Math.abs(pixel(point) - pixel(other)) >= room)) kept.push(point);
  }
  return kept;
}

const pick = (point) => state.search || act("pick", { point });

function dot(point, index, cx, cy) {
  const made = shape(
    "g",
    { class: `point${point.proved ? " proved" : ""}${point.chosen ? " chosen" : ""}` },
    shape("title", {}, point.label),
    shape("circle", { class: "halo", cx, cy, r: 12 }),
    shape("circle", { cx, cy, r: 6 }),
  );
  made.onclick = () => pick(index);
  return made;
}

// Points can lie too close to hit, so each has a row too.
function pointRow({ label, chosen, makespanText, valueText, proved }, index) {
  const cells = [makespanText, valueText, proved ? "proved" : "not proved"].map((text) => element("span", {}, text));
  const onclick = async () => {
    await pick(index);
    byId("points").children[index]?.focus({ preventScroll: true });
  };
  return element("button", { ariaLabel: label, ariaPressed: String(chosen), onclick }, ...cells);
}

function picture([{ points, across, up }, width]) {
  const left = 34 + LETTER * Math.max(...points.map((point) => point.valueText.length)), right = width - 30;
  const toX = scale(points.map((point) => point.makespan), left + INSET, right - INSET);
  const toY = scale(points.map((point) => point.value), BOTTOM - INSET, TOP);
  const x = (point) => toX(point.makespan), y = (point) => toY(point.value);
  const steps = points.map((point, at) => (at ? `H${x(point)}V${y(point)}` : `M${x(point)} ${y(point)}`));
  return [shape(
    "svg",
    { viewBox: `0 0 ${width} ${HEIGHT}`, height: HEIGHT },
    shape("path", { class: "axis", d: `M${left} ${TOP - 12}V${BOTTOM}H${right}` }),
    shape("path", { class: "steps", d: steps.join("") }),
    ...spaced(points, x, 18 + LETTER * points.at(-1).makespanText.length).map((point) => shape("text", { x: x(point), y: BOTTOM + 14 }, point.makespanText)),
    ...spaced(points, y, 22).map((point) => shape("text", { class: "beside", x: left - 7, y: y(point) }, point.valueText)),
    shape("text", { x: (left + right) / 2, y: HEIGHT - 10 }, across),
    shape("text", { transform: `translate(9 ${(TOP + BOTTOM) / 2}) rotate(-90)` }, up),
    ...points.map((point, index) => dot(point, index, x(point), y(point))),
  )];
}

function draw() {
  const found = state?.plan?.tradeoff;
  fill(plot, [found, plot.clientWidth], found?.points.length && plot.clientWidth ? picture : () => []);
}

byId("find-tradeoff").onclick = () => act("tradeoff", { objective: byId("weighed").value, seconds: timeLimit() });
// In the next frame, because drawing changes the height that is being observed.
new ResizeObserver(() => requestAnimationFrame(draw)).observe(plot);

watch(({ plan, search }, before) => {
  if (!plan) return;
  fillMenu(byId("weighed"), plan.weighable);
  if (plan.weighed !== before?.plan?.weighed) byId("weighed").value = plan.weighed;
  byId("tradeoff-tools").disabled = Boolean(search);
  byId("tradeoff-note").textContent = search?.stage === "tradeoff" ? "Searching…"
    : plan.tradeoff?.note ?? "See how much later the plan must end to do better on another goal.";
  const { points = [], across, up } = plan.tradeoff ?? {};
  fill(byId("point-headings"), points.length ? [across, up] : [], (texts) => texts.map((text) => element("span", {}, text)));
  fill(byId("points"), points, () => points.map(pointRow));
  draw();
});

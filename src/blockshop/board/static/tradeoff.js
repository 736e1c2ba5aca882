// The trade-off plot. Each point is an order, which a click puts on the board.
import { act, state, watch } from "./api.js";
import { byId, element, fill, fillMenu, remembered, shape } from "./dom.js";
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
function pointRow({ label, chosen, xText, yText, proved, beaten }, index) {
  const standing = beaten ? "worse than on show" : proved ? "proved" : "not proved";
  const cells = [xText, yText, standing].map((text) => element("span", {}, text));
  return element("button", { ariaLabel: `${label} ${standing}`, ariaPressed: String(chosen), onclick: () => pick(index) }, ...cells);
}

// The order on show, where it is none of the points.
const cross = (point, x, y) => shape(
  "g",
  { class: "shown" },
  shape("title", {}, point.label),
  shape("path", { d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10` }),
  shape("text", { x, y: y + 14 }, "on show"),
);

function picture([{ points, shown, across, up }, width]) {
  const all = shown ? [...points, shown] : points;
  const left = 34 + LETTER * Math.max(...all.map((point) => point.yText.length)), right = width - 30;
  const toX = scale(all.map((point) => point.x), left + INSET, right - INSET);
  const toY = scale(all.map((point) => point.y), BOTTOM - INSET, TOP);
  const x = (point) => toX(point.x), y = (point) => toY(point.y);
  const steps = points.map((point, at) => (at ? `H${x(point)}V${y(point)}` : `M${x(point)} ${y(point)}`));
  return [shape(
    "svg",
    { viewBox: `0 0 ${width} ${HEIGHT}`, height: HEIGHT },
    shape("path", { class: "axis", d: `M${left} ${TOP - 12}V${BOTTOM}H${right}` }),
    shape("path", { class: "steps", d: steps.join("") }),
    ...spaced(all, x, 18 + LETTER * points.at(-1).xText.length).map((point) => shape("text", { x: x(point), y: BOTTOM + 14 }, point.xText)),
    ...spaced(all, y, 22).map((point) => shape("text", { class: "beside", x: left - 7, y: y(point) }, point.yText)),
    shape("text", { x: (left + right) / 2, y: HEIGHT - 10 }, across),
    shape("text", { transform: `translate(9 ${(TOP + BOTTOM) / 2}) rotate(-90)` }, up),
    ...(shown ? [cross(shown, x(shown), y(shown))] : []),
    ...points.map((point, index) => dot(point, index, x(point), y(point))),
  )];
}

function draw() {
  const found = state?.plan?.tradeoff;
  fill(plot, [found, plot.clientWidth], found?.points.length && plot.clientWidth ? picture : () => []);
}

byId("find-tradeoff").onclick = () => act("tradeoff", { objective: byId("weighed").value, seconds: timeLimit() });
byId("weighed").onchange = ({ target }) => remembered("weighed", target.value);
// In the next frame, because drawing changes the height that is being observed.
new ResizeObserver(() => requestAnimationFrame(draw)).observe(plot);

watch(({ plan, search }, before) => {
  if (!plan) return;
  fillMenu(byId("weighed"), plan.weighable);
  // After a reload the menu is as it was left.
  const kept = !before && plan.weighable.find(([name]) => name === remembered("weighed"))?.[0];
  if (plan.weighed !== before?.plan?.weighed && (plan.tradeoff || plan.goal !== before?.plan?.goal)) byId("weighed").value = kept || plan.weighed;
  byId("tradeoff-tools").disabled = Boolean(search);
  byId("tradeoff-note").textContent = search?.stage === "tradeoff" ? "Searching…"
    : plan.tradeoff?.note ?? "See how much later the plan must end to do better on another goal.";
  const { points = [], across, up } = plan.tradeoff ?? {};
  fill(byId("point-headings"), points.length ? [across, up] : [], (texts) => texts.map((text) => element("span", {}, text)));
  fill(byId("points"), points, () => points.map(pointRow));
  draw();
  if (before?.search && !search && plan.tradeoff && before.search.stage === "tradeoff") byId("curve").scrollIntoView({ block: "nearest" });
});

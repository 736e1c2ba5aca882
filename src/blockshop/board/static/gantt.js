// The report page's chart, kept in step with the order and with the chosen job.
import { act, state, watch } from "./api.js";
import { byId } from "./dom.js";
import { choose, chosenPlace, order } from "./order.js";

// In pixels: what the page needs around the machines' rows, and the least that they need before it scrolls.
const AROUND = 500, LEAST = 140, LEAST_EACH = 28, MOST = 360;
const roomForRows = () => Math.max(LEAST, Math.min(innerHeight - AROUND, MOST), LEAST_EACH * state.plan.line.machines.length);

let chart = null;

// A bar was dragged to another machine's row.
function onMove(place, on) {
  choose(place);
  if (!state.search) act("fix", { job: order().jobs[place], on });
}

const pickChosen = () => chart.pick(chosenPlace() < 0 ? null : chosenPlace());
addEventListener("jobchosen", pickChosen);
addEventListener("resize", () => chart?.resize(roomForRows()));

// What the chart cannot take as an update.
const build = (plan) => plan && JSON.stringify([plan.identity, plan.line.machines]);

watch(({ plan }, before) => {
  if (build(plan) !== build(before?.plan)) {
    chart?.destroy();
    const options = plan && { onPick: choose, height: roomForRows(), ...(order().where && { onMove }) };
    chart = plan && blockshopChart(byId("chart"), plan.schedule.chart, options);
    if (chart && chosenPlace() >= 0) pickChosen();
  } else if (plan && plan.key !== before.plan.key) {
    chart.update(plan.schedule.chart);
  }
});

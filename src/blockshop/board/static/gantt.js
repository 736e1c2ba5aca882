// The report page's chart, kept in step with the order and with the chosen job.
import { state, watch } from "./api.js";
import { byId } from "./dom.js";
import { choose, chosenPlace } from "./order.js";

// In pixels: what the page needs around the machines' rows, and the least that they need before it scrolls.
const AROUND = 550, LEAST = 200, LEAST_EACH = 30, MOST = 400;
const roomForRows = () => Math.max(LEAST, Math.min(innerHeight - AROUND, MOST), LEAST_EACH * state.plan.line.machines.length);

let chart = null;

addEventListener("jobchosen", () => chart.pick(chosenPlace()));

watch(({ plan }, before) => {
  if (plan?.identity !== before?.plan?.identity) {
    chart?.destroy();
    chart = plan && blockshopChart(byId("chart"), plan.schedule.chart, { onPick: choose, height: roomForRows() });
  } else if (plan && plan.key !== before.plan.key) {
    chart.update(plan.schedule.chart);
  }
});

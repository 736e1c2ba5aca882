// The report page's chart, kept in step with the order and with the chosen job.
import { watch } from "./api.js";
import { byId } from "./dom.js";
import { choose, chosenPlace } from "./order.js";

let chart = null;

addEventListener("jobchosen", () => chart.pick(chosenPlace()));

watch(({ plan }, before) => {
  if (plan?.identity !== before?.plan?.identity) {
    chart?.destroy();
    chart = plan && blockshopChart(byId("chart"), plan.schedule.chart, { onPick: choose });
  } else if (plan && plan.key !== before.plan.key) {
    chart.update(plan.schedule.chart);
  }
});

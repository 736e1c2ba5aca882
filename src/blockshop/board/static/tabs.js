// The tabs under the chart.
import { byId, remembered } from "./dom.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function openTab(chosen) {
  for (const tab of tabs) {
    Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  remembered("tab", chosen.id);
}

tabs.forEach((tab, at) => {
  tab.onclick = () => {
    openTab(tab);
    byId("more").scrollIntoView({ block: "nearest" });
  };
  tab.onkeydown = (event) => {
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to % tabs.length).focus();
    tabs.at(to % tabs.length).click();
  };
});
openTab(byId(remembered("tab")) ?? tabs[0]);

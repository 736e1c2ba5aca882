// Puts the chart on the page, and lets the table of the order pick a job in it.
{
  const element = document.getElementById("chart");
  const chart = blockshopChart(element, JSON.parse(document.getElementById("data").textContent));
  document.getElementById("order").addEventListener("click", ({ target }) => {
    if (!target.dataset.place) return;
    chart.pick(Number(target.dataset.place), { zoom: true });
    element.scrollIntoView({ block: "nearest" });
  });
}

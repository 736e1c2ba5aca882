// The legend, the switches and the buttons above the chart.
const PRODUCTS_LISTED = 24;

class Toolbar {
  constructor(element, chart) {
    const bar = addHtml(element, "div", "gantt-toolbar");
    this.chart = chart;
    this.legend = addHtml(bar, "div", "gantt-legend");
    const controls = addHtml(bar, "div", "gantt-toolbar");
    const switches = addHtml(controls, "div", "gantt-switches"), buttons = addHtml(controls, "div", "gantt-buttons");
    this.products = addHtml(element, "div", "gantt-legend gantt-products");
    this.addSwitch(switches, "showPath", "Critical path", "rule");
    this.foldSwitch = this.addSwitch(switches, "folded", "Fold closed time");
    this.productSwitch = this.addSwitch(switches, "byProduct", "Colour by product");
    for (const [text, name, action] of [
      ["←", "Move earlier", () => chart.pan(-0.5)], ["→", "Move later", () => chart.pan(0.5)],
      ["−", "Zoom out", () => chart.zoom(2)], ["+", "Zoom in", () => chart.zoom(0.5)],
      ["Whole plan", "Whole plan", () => chart.showAll()],
    ]) {
      const button = Object.assign(addHtml(buttons, "button", "", text), { type: "button", title: name });
      button.setAttribute("aria-label", name);
      button.addEventListener("click", action);
    }
  }

  addSwitch(parent, name, text, swatch) {
    const { chart } = this, label = addHtml(parent, "label");
    const box = Object.assign(addHtml(label, "input"), { type: "checkbox", checked: chart.switches[name] });
    if (swatch) addHtml(label, "i", `swatch ${swatch}`);
    label.append(text);
    box.addEventListener("change", () => {
      chart.switches[name] = box.checked;
      chart.update(chart.given);
    });
    return label;
  }

  update() {
    const { data, switches } = this.chart;
    const list = (parent, swatch, text) => {
      const entry = addHtml(parent, "span"), mark = addHtml(entry, "i", `swatch ${swatch}`);
      entry.append(text);
      return mark;
    };
    this.foldSwitch.hidden = !data.standstills.length;
    this.productSwitch.hidden = !data.product;
    this.legend.replaceChildren();
    for (const [swatch, text] of data.legend) list(this.legend, swatch, text);
    this.products.replaceChildren();
    const used = switches.byProduct ? [...new Set(data.product)].sort((a, b) => a - b) : [];
    for (const at of used.slice(0, PRODUCTS_LISTED)) {
      list(this.products, "", shorten(data.products[at], 30)).style.background = data.palette[at % data.palette.length];
    }
    if (used.at(-1) >= data.palette.length) {
      addHtml(this.products, "span", "", "Colours repeat: point at a bar for its product.");
    }
  }
}

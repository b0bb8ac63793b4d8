// Builds the page. One detector is shown at a time, so a hundred stay readable.

const data = JSON.parse(document.getElementById("data").textContent);
const tables = new Map();
let charts = [];

function table(name) {
  if (!tables.has(name)) {
    const { columns, rows } = data.tables[name];
    tables.set(name, rows.map((cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]]))));
  }
  return tables.get(name);
}

function element(parent, tag, text = "", className = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function cellText(value) {
  if (!isNumber(value)) return value ?? "";
  return Number.isInteger(value) ? value.toLocaleString("en-US") : short(value, Math.abs(value) < 100 ? 3 : 5);
}

function drawTable(parent, { rows, columns }) {
  const filled = columns.filter(([, column]) => rows.some((row) => cellText(getter(column)(row)) !== ""));
  const node = element(element(parent, "div", "", "scroll"), "table");
  const head = element(node, "tr");
  filled.forEach(([title]) => element(head, "th", title));
  for (const row of rows) {
    const tr = element(node, "tr");
    filled.forEach(([, column]) => element(tr, "td", cellText(getter(column)(row))));
    if (typeof row.unavailable === "string") element(tr, "td", row.unavailable, "reason");
  }
}

function saveSvg(plot, name) {
  const link = document.createElement("a");
  link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(plot.querySelector("svg")))}`;
  link.download = `${name}.svg`;
  link.click();
}

// Returns false if the figure has nothing to show.
function drawFigure(parent, figure) {
  if (figure.stack) {
    const column = element(parent, "div");
    const shown = figure.stack.filter((each) => drawFigure(column, each)).length > 0;
    if (!shown) column.remove();
    return shown;
  }
  const option = figure.matrix ? matrixOption(figure) : figure.series ? plotOption(figure) : null;
  if (!option && !figure.rows?.length) return false;
  const node = element(parent, "figure", "", figure.wide ? "wide" : "");
  const caption = element(node, "figcaption", figure.title);
  element(caption, "a", "CSV").href = `${figure.csv}.csv`;
  if (!option) {
    drawTable(node, figure);
    return true;
  }
  const plot = element(node, "div", "", "plot");
  element(caption, "button", "SVG").onclick = () => saveSvg(plot, figure.csv);
  const chart = echarts.init(plot, null, { renderer: "svg" });
  chart.setOption({ animation: false, useUTC: true, backgroundColor: "#fff", ...option });
  charts.push(chart);
  return true;
}

function draw(content, sections, chosen, isOneOfMany) {
  charts.forEach((chart) => chart.dispose());
  charts = [];
  content.replaceChildren();
  for (const section of sections) {
    const node = element(content, "section");
    element(node, "h2", section.own && isOneOfMany ? `${section.title}: ${chosen}` : section.title);
    element(node, "p", section.absent ?? section.text ?? "");
    const grid = element(node, "div", "", "figures");
    const shown = section.figures.filter((figure) => drawFigure(grid, figure)).length;
    // The reason for an empty section stands at the top already, unless it is one detector's.
    if (!shown && !(section.absent && section.own && isOneOfMany)) node.remove();
  }
}

function start() {
  const [sections, source, column] = PAGES[data.command];
  const main = document.querySelector("main");
  const names = distinct(table(source), column);
  const select = document.createElement("select");
  if (names.length > 1) {
    element(element(main, "nav"), "label", `Show ${column}`).appendChild(select);
    names.forEach((name) => element(select, "option", name));
  }
  const content = element(main, "div");
  select.onchange = () => {
    const chosen = names[Math.max(0, select.selectedIndex)];
    const scrolled = window.scrollY;
    draw(content, sections(table, (name) => where(table(name), column, chosen), data, chosen), chosen, names.length > 1);
    window.scrollTo(0, scrolled);
  };
  select.onchange();
  window.addEventListener("resize", () => charts.forEach((chart) => chart.resize()));
  document.body.dataset.plots = charts.length;
}

start();

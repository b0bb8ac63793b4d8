// Draws the sections that the topics wrote. One detector is shown at a time, so a hundred stay readable.

const data = JSON.parse(document.getElementById("data").textContent);
let charts = [];

function element(parent, tag, text = "", className = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function cellText(value) {
  if (value?.unavailable !== undefined) return value.unavailable;
  if (value?.value !== undefined) return withError(value.value, value.error);
  if (!isNumber(value)) return value ?? "";
  const size = Math.abs(value);
  if (Number.isInteger(value) || (size >= 1e3 && size < 1e6)) return withMinus(value.toLocaleString("en-US", { maximumFractionDigits: size < 1e4 ? 1 : 0 }));
  return short(value, size < 100 ? 3 : 5);
}

const cellClass = (value) => (value?.unavailable ? "reason" : typeof value === "string" && value.length > 30 ? "long" : "");

function drawTable(parent, { columns }) {
  const filled = columns.filter(({ cells }) => cells.some((cell) => cellText(cell) !== ""));
  const node = element(element(parent, "div", "", "scroll"), "table");
  const head = element(node, "tr");
  filled.forEach(({ title }) => element(head, "th", title));
  columns[0].cells.forEach((_, row) => {
    const tr = element(node, "tr");
    filled.forEach(({ cells }) => element(tr, "td", cellText(cells[row]), cellClass(cells[row])));
  });
}

function saveSvg(plot, name) {
  const svg = plot.querySelector("svg").cloneNode(true);
  shiftScripts(svg);
  const link = document.createElement("a");
  link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
  link.download = `${name}.svg`;
  link.click();
}

// Returns false if the figure has nothing to show.
function drawFigure(parent, figure, choice) {
  if (figure.stack) {
    const column = element(parent, "div");
    const shown = figure.stack.filter((each) => drawFigure(column, each)).length > 0;
    if (!shown) column.remove();
    return shown;
  }
  if (figure.notes) return drawNotes(parent, figure);
  const node = element(parent, "figure", "", figure.wide ? "wide" : "");
  const drawing = figure.matrix ? matrixOption(figure)
    : figure.pulls ? pullMapOption(figure)
    : figure.patches ? planeOption(figure, node.clientWidth)
    : figure.traces ? plotOption(figure, node.clientWidth) : null;
  if (!drawing && !figure.columns?.[0].cells.length) {
    node.remove();
    return false;
  }
  const caption = element(node, "figcaption", typeset(figure.title));
  element(caption, "a", "CSV").href = `${figure.csv}.csv`;
  if (!drawing) {
    drawTable(node, figure);
    return true;
  }
  const plot = element(node, "div");
  plot.style.height = `${drawing.height}px`;
  if (figure.file) ["pdf", "svg"].forEach((ending) => (element(caption, "a", ending.toUpperCase()).href = `${figure.file}.${ending}`));
  else element(caption, "button", "SVG").onclick = () => saveSvg(plot, figure.csv);
  if (figure.caption) {
    const details = element(node, "details", "", "caption");
    details.open = !choice;
    element(details, "summary", "Caption");
    element(details, "p", typeset(figure.caption));
  }
  const chart = echarts.init(plot, null, { renderer: "svg" });
  chart.setOption({ animation: false, useUTC: true, backgroundColor: "#fff", ...drawing.option });
  charts.push(chart);
  return true;
}

function drawNotes(parent, { title, notes }) {
  if (!notes.length) return false;
  const node = element(parent, "figure");
  element(node, "figcaption", title);
  const list = element(node, "ul");
  notes.forEach((note) => element(list, "li", typeset(note)));
  return true;
}

function draw(content, chosen, isOneOfMany) {
  charts.forEach((chart) => chart.dispose());
  charts = [];
  content.replaceChildren();
  for (const section of data.sections.filter((each) => (each.choice ?? chosen) === chosen)) {
    const node = element(content, "section");
    element(node, "h2", section.choice && isOneOfMany ? `${section.title}: ${chosen}` : section.title);
    element(node, "p", typeset(section.absent ?? section.text));
    const grid = element(node, "div", "", "figures");
    const shown = section.figures.filter((figure) => drawFigure(grid, figure, section.choice)).length;
    // The reason for an empty section stands at the top already, unless it is one detector's alone.
    const differs = (other) => other.title === section.title && other.absent !== section.absent;
    if (!shown && !(section.absent && section.choice && data.sections.some(differs))) node.remove();
  }
}

function start() {
  const main = document.querySelector("main");
  document.querySelectorAll("#answers dd").forEach((answer) => (answer.textContent = typeset(answer.textContent)));
  for (const [titles, ...rows] of data.summary_tables) {
    drawTable(main, { columns: titles.map((title, i) => ({ title, cells: rows.map((row) => typeset(row[i])) })) });
  }
  const names = [...new Set(data.sections.flatMap((section) => section.choice ?? []))];
  const select = document.createElement("select");
  if (names.length > 1) {
    const nav = element(main, "nav");
    element(nav, "label", `Show ${data.chooser}`).appendChild(select);
    if (data.not_drawn) element(nav, "span", ` The other ${data.not_drawn} are in the CSV tables and results.json.`);
    names.forEach((name) => element(select, "option", name));
  }
  const content = element(main, "div");
  select.onchange = () => {
    const chosen = names[Math.max(0, select.selectedIndex)];
    const scrolled = window.scrollY;
    draw(content, chosen, names.length > 1);
    window.scrollTo(0, scrolled);
  };
  select.onchange();
  // Ticks and legends depend on the width.
  let width = main.clientWidth;
  window.addEventListener("resize", () => {
    if (main.clientWidth !== width) select.onchange();
    width = main.clientWidth;
  });
  document.body.dataset.plots = charts.length;
}

start();

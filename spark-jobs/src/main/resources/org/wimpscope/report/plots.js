// Turns a Plot or a Matrix into ECharts options. Text from the study reaches the page only as text nodes.

// Okabe and Ito's colours, which colour-blind readers can tell apart; dashes and symbols vary too.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["solid", "dashed", "dotted"];
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];

// In pixels.
const FRAME = { left: 74, right: 22, bottom: 50, height: 270 };
const LEGEND = { line: 15, gap: 10, icon: 25 };

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${FONT}`;

// A trace's rows as [x, y, error, left, right], without those that the axes cannot show.
function rowsOf(trace, figure) {
  const fits = (value, axis) => isNumber(value) && (axis.scale !== "log" || value > 0);
  return trace.x
    .map((x, i) => [x, fits(trace.y[i], figure.y) ? trace.y[i] : null, trace.error?.[i] ?? 0, ...(trace.span?.[i] ?? [x, x])])
    .filter(([x, y]) => fits(x, figure.x) && (y !== null || trace.styles.includes("gaps")));
}

function errorBars(each, colour, isLog) {
  return {
    type: "custom", name: each.name, clip: true, silent: true, z: 4, itemStyle: { color: colour },
    // A bar that reaches 0 leaves a logarithmic frame.
    data: each.rows.map(([x, y, error, left, right]) => [x, y, isLog ? Math.max(0.1, y - error) : y - error, y + error, left, right]),
    encode: { x: [0, 4, 5], y: [1, 2, 3] },
    renderItem(_, api) {
      const segment = (a, b) => {
        const [[x1, y1], [x2, y2]] = [a, b].map(([i, j]) => api.coord([api.value(i), api.value(j)]));
        return { type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: colour, lineWidth: 1.2 } };
      };
      return { type: "group", children: [segment([0, 2], [0, 3]), segment([4, 1], [5, 1])] };
    },
  };
}

function area(each, colour) {
  return {
    type: "custom", name: each.name, clip: true, silent: true, z: 1, itemStyle: { color: colour, opacity: 0.45 },
    data: each.rows.map(([x, y]) => [x, y]), encode: { x: 0, y: 1 },
    renderItem: ({ dataIndex }, api) => dataIndex ? null
      : { type: "polygon", shape: { points: each.rows.map(([x, y]) => api.coord([x, y])) }, style: { fill: colour, opacity: 0.45 } },
  };
}

// The series that draw one trace, and its entry in the legend.
function seriesOf(each, figure) {
  const { name, rows, styles, index } = each;
  const colour = COLOURS[(each.colour ?? index) % COLOURS.length];
  if (styles.includes("area")) return { entry: { name, icon: "rect" }, series: [area(each, colour)] };
  const [isLine, hasMarks] = [styles.includes("line"), styles.includes("marks")];
  const main = {
    type: isLine ? "line" : "scatter", name, data: rows.map(([x, y, error]) => [x, y, error]), clip: true,
    symbol: SYMBOLS[index % SYMBOLS.length], symbolSize: rows.length > 60 ? 4 : 7, showSymbol: hasMarks,
    itemStyle: { color: colour, opacity: 1 }, z: isLine ? 3 : 5,
    lineStyle: { color: colour, width: rows.length > 300 ? 1 : 1.8, type: DASHES[each.dash % DASHES.length] },
  };
  return {
    entry: isLine && !hasMarks ? { name, itemStyle: { opacity: 0 } } : { name },
    series: each.error || each.span ? [main, errorBars(each, colour, figure.y.scale === "log")] : [main],
  };
}

// Breaks a name into lines of at most a width.
function wrapped(name, width) {
  const lines = [""];
  for (const letter of name) {
    if (ruler.measureText(lines.at(-1) + letter).width > width) lines.push("");
    lines[lines.length - 1] += letter;
  }
  return lines;
}

// A legend in as many rows as it needs. Its rows are laid out here, so that their height is known.
function legendOf(entries, width) {
  const textWidth = width - LEGEND.icon - 25;
  const data = [];
  const rows = [];
  let used = Infinity;
  for (const entry of entries.length > 1 ? entries : []) {
    const lines = wrapped(entry.name, textWidth);
    const needed = LEGEND.icon + 5 + Math.max(...lines.map((line) => ruler.measureText(line).width)) + LEGEND.gap;
    if (used + needed > width - 20) {
      if (rows.length) data.push("");
      rows.push(0);
      used = 0;
    }
    used += needed;
    rows[rows.length - 1] = Math.max(rows.at(-1), lines.length * LEGEND.line + LEGEND.gap);
    data.push(entry);
  }
  return {
    height: 16 + rows.reduce((a, b) => a + b, 0),
    option: {
      show: data.length > 0, data, top: 4, left: "center", itemGap: LEGEND.gap, itemWidth: LEGEND.icon,
      textStyle: { ...TEXT, fontSize: 12, lineHeight: LEGEND.line }, formatter: (name) => wrapped(name, textWidth).join("\n"),
    },
  };
}

function guides(figure, x, y) {
  const label = (text, position) => ({ ...TEXT, show: true, fontSize: 12, formatter: () => text, position });
  return {
    markLine: {
      silent: true, symbol: "none", label: { show: false }, lineStyle: { color: "#777", type: "dashed", width: 1 }, precision: 9,
      data: [
        ...figure.levels.map((level) => ({ yAxis: level / y.unit })),
        ...figure.marks.map((mark) => mark.is_vertical
          ? { xAxis: mark.at / x.unit, label: { ...label(mark.label, "end"), distance: 1 } }
          : { yAxis: mark.at / y.unit, label: label(mark.label, "insideEndTop") }),
      ],
    },
    markArea: {
      silent: true, itemStyle: { color: "rgba(120, 120, 120, 0.16)" },
      data: figure.bands.map((ends) => ends.map((end) => ({ xAxis: end / x.unit }))),
    },
  };
}

// Null if there is nothing to draw; else the options and the height that they need.
function plotOption(figure, width) {
  const traces = figure.traces.map((trace, index) => ({ ...trace, index, rows: rowsOf(trace, figure) }))
    .filter(({ rows }) => rows.some(([, y]) => y !== null));
  if (!traces.length) return null;
  const rows = traces.flatMap((trace) => trace.rows).filter(([, y]) => y !== null);
  const marked = (isVertical) => figure.marks.filter((mark) => mark.is_vertical === isVertical).map((mark) => mark.at);
  const lowEnd = (y, error) => (figure.y.scale === "log" && y - error < y / 3 ? y : y - error);
  const x = axisOf(figure.x, [...rows.flatMap(([at, , , left, right]) => [at, left, right]), ...marked(true)],
    Math.max(3, Math.min(10, Math.floor((width - FRAME.left - FRAME.right) / 55))));
  const y = axisOf(figure.y, [...rows.flatMap(([, at, error]) => [lowEnd(at, error), at + error]), ...figure.levels, ...marked(false)], 7);
  const inUnits = ([at, value, error, left, right]) => [at / x.unit, value === null ? null : value / y.unit, error / y.unit, left / x.unit, right / x.unit];
  const drawn = traces.map((trace) => seriesOf({ ...trace, rows: trace.rows.map(inUnits) }, figure));
  const series = drawn.flatMap((each) => each.series);
  Object.assign(series[0], guides(figure, x, y));
  const legend = legendOf(drawn.map((each) => each.entry), width);
  const place = (at) => (figure.x.scale === "date" ? new Date(at).toISOString().slice(0, 10) : short(at * x.unit, 5));
  return {
    height: legend.height + FRAME.height + FRAME.bottom,
    option: {
      grid: { ...FRAME, top: legend.height, show: true, borderColor: INK },
      legend: legend.option,
      tooltip: { renderMode: "richText", formatter: ({ value }) => `${place(value[0])}: ${withError(value[1] * y.unit, value[2] * y.unit)}` },
      xAxis: { ...x.option, nameGap: 30 },
      yAxis: { ...y.option, nameGap: 56 },
      series,
    },
  };
}

function matrixOption({ ticks, matrix, axis }) {
  if (!ticks.length) return null;
  const category = (nameGap) => ({
    type: "category", name: axis, nameGap, nameLocation: "middle", data: ticks.map((x) => short(x)),
    nameTextStyle: TEXT, axisLabel: { ...TEXT, fontSize: 12 },
  });
  return {
    height: 16 + FRAME.height + FRAME.bottom,
    option: {
      grid: { ...FRAME, right: 60, top: 16 },
      tooltip: { renderMode: "richText", formatter: ({ value }) => value[2].toFixed(2) },
      xAxis: category(30),
      yAxis: category(46),
      visualMap: { min: -1, max: 1, right: 4, top: "middle", text: ["+1", "−1"], precision: 1, inRange: { color: ["#d55e00", "#ffffff", "#0072b2"] } },
      series: [{ type: "heatmap", progressive: 0, data: matrix.flatMap((row, i) => row.map((value, j) => [i, j, value])) }],
    },
  };
}

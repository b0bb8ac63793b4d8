// Turns a Plot, a Plane, a Matrix or a PullMap into ECharts options. Text from the study reaches the page only as text nodes.

// Okabe and Ito's colours, which colour-blind readers can tell apart; dashes and symbols vary too.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["solid", "dashed", "dotted"];
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];
// The same as paths, which a legend does not stretch.
const ICONS = ["M0 5a5 5 0 1 0 10 0a5 5 0 1 0-10 0z", "M0 0h10v10H0z", "M5 0l5 10H0z", "M5 0l5 5l-5 5l-5-5z"];

// In pixels.
const FRAME = { right: 22, bottom: 50, height: 270 };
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

function errorBars(each, colour, x, y) {
  return {
    type: "custom", name: each.name, clip: true, silent: true, z: 4, itemStyle: { color: colour },
    data: each.rows.map(([at, value, error, left, right]) =>
      [x.place(at), ...[value, value - error, value + error].map(y.place), x.place(left), x.place(right)]),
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

function area(each, colour, points) {
  return {
    type: "custom", name: each.name, clip: true, silent: true, z: 1, itemStyle: { color: colour, opacity: 0.45 },
    data: points, encode: { x: 0, y: 1 },
    renderItem: ({ dataIndex }, api) => dataIndex ? null
      : { type: "polygon", shape: { points: points.map((point) => api.coord(point)) }, style: { fill: colour, opacity: 0.45 } },
  };
}

// The series that draw one trace, and its entry in the legend.
function seriesOf(each, x, y) {
  const { name, rows, styles, index } = each;
  const colour = COLOURS[(each.colour ?? index) % COLOURS.length];
  const points = rows.map(([at, value]) => [x.place(at), value === null ? null : y.place(value)]);
  if (styles.includes("area")) return { entry: { name, icon: "rect" }, series: [area(each, colour, points)] };
  const [isLine, hasMarks] = [styles.includes("line"), styles.includes("marks")];
  const main = {
    type: isLine ? "line" : "scatter", name, data: points.map((value, i) => ({ value, row: rows[i] })), clip: true,
    symbol: SYMBOLS[index % SYMBOLS.length], symbolSize: rows.length > 60 ? 4 : 7, showSymbol: hasMarks,
    itemStyle: { color: colour, opacity: 1 }, z: isLine ? 3 : 5,
    lineStyle: { color: colour, width: rows.length > 300 ? 1 : 1.8, type: DASHES[each.dash % DASHES.length] },
  };
  return {
    entry: !isLine ? { name, icon: `path://${ICONS[index % ICONS.length]}` } : hasMarks ? { name } : { name, itemStyle: { opacity: 0 } },
    series: each.error || each.span ? [main, errorBars(each, colour, x, y)] : [main],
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
  for (const entry of entries) {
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
    height: 18 + rows.reduce((a, b) => a + b, 0),
    option: {
      show: data.length > 0, data, top: 4, left: "center", itemGap: LEGEND.gap, itemWidth: LEGEND.icon, itemHeight: 10,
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
        ...figure.levels.map((level) => ({ yAxis: y.place(level) })),
        ...figure.marks.map((mark) => mark.is_vertical
          ? { xAxis: x.place(mark.at), label: { ...label(mark.label, "end"), distance: 1 } }
          : { yAxis: y.place(mark.at), label: label(mark.label, "insideEndTop") }),
      ],
    },
    markArea: {
      silent: true, itemStyle: { color: "rgba(120, 120, 120, 0.16)" },
      data: figure.bands.map((ends) => ends.map((end) => ({ xAxis: x.place(end) }))),
    },
  };
}

function minorTicks(x, y, width, left, top) {
  const bottom = top + FRAME.height;
  const line = (x1, y1, x2, y2) => ({ type: "line", silent: true, shape: { x1, y1, x2, y2 }, style: { stroke: INK } });
  return [
    ...x.minors.map((share) => left + share * (width - left - FRAME.right)).map((at) => line(at, bottom, at, bottom + MINOR_TICK)),
    ...y.minors.map((share) => bottom - share * FRAME.height).map((at) => line(left, at, left - MINOR_TICK, at)),
  ];
}

// Null if there is nothing to draw; else the options and the height that they need.
function plotOption(figure, width) {
  const traces = figure.traces.map((trace, index) => ({ ...trace, index, rows: rowsOf(trace, figure) }))
    .filter(({ rows }) => rows.some(([, y]) => y !== null));
  if (!traces.length) return null;
  const rows = traces.flatMap((trace) => trace.rows).filter(([, y]) => y !== null);
  const marked = (isVertical) => figure.marks.filter((mark) => mark.is_vertical === isVertical).map((mark) => mark.at);
  const dots = traces.filter(({ styles }) => styles.includes("marks")).flatMap((trace) => trace.rows);
  const lowEnd = (y, error) => (figure.y.scale === "log" && y - error < y / 3 ? y : y - error);
  const x = axisOf(figure.x, [...rows.flatMap(([at, , , left, right]) => [at, left, right]), ...marked(true)],
    Math.max(3, Math.min(10, Math.floor((width - 100) / 55))), dots.map(([at]) => at));
  // A line's label stands above it.
  const y = axisOf(figure.y, [...rows.flatMap(([, at, error]) => [lowEnd(at, error), at + error]), ...figure.levels,
    ...marked(false).flatMap((at) => [at, 1.06 * at])], 7, dots.map(([, at]) => at));
  const labelWidth = Math.max(34, ...[y.option.min, y.option.max].map((end) => ruler.measureText(y.option.axisLabel.formatter(end)).width));
  const left = labelWidth + 40;
  const drawn = traces.map((trace) => seriesOf(trace, x, y));
  const series = drawn.flatMap((each) => each.series);
  Object.assign(series[0], guides(figure, x, y));
  // The pieces of a region share a name, and an entry.
  const legend = legendOf(figure.traces.length > 1 ? [...new Map(drawn.map(({ entry }) => [entry.name, entry])).values()] : [], width);
  const place = (at) => (figure.x.scale === "date" ? new Date(at * DAY).toISOString().slice(0, 10) : short(at, 5));
  return {
    height: legend.height + FRAME.height + FRAME.bottom,
    option: {
      grid: { ...FRAME, left, top: legend.height, show: true, borderColor: INK },
      legend: legend.option,
      tooltip: { renderMode: "richText", formatter: ({ data: { row } }) => `${place(row[0])}: ${withError(row[1], row[2])}` },
      graphic: minorTicks(x, y, width, left, legend.height),
      xAxis: { ...x.option, nameGap: 30 },
      yAxis: { ...y.option, nameGap: labelWidth + 20 },
      series,
    },
  };
}

// Patches are shaded over three decades of what they expect. The largest dot fills its patch.
function planeOption(figure, width) {
  const largest = (column) => figure.patches.reduce((most, patch) => Math.max(most, patch[column]), 0);
  const [mostExpected, mostSeen] = [largest(4), largest(5)];
  if (!mostExpected && !mostSeen) return null;
  const [x, y] = [axisOf(figure.x, [], 6, []), axisOf(figure.y, [], 7, [])];
  const [left, top] = [84, 18];
  const renderItem = ({ dataIndex }, api) => {
    const [x0, x1, y0, y1, expected, seen] = figure.patches[dataIndex];
    const [[a, b], [c, d]] = [[x0, y1], [x1, y0]].map(([at, up]) => api.coord([x.place(at), y.place(up)]));
    const opacity = expected > 0 ? 0.8 * Math.max(0, 1 + Math.log10(expected / mostExpected) / 3) : 0;
    const r = Math.max(0.8, (Math.min(c - a, d - b, 14) / 2) * Math.sqrt(seen / mostSeen));
    const shade = { type: "rect", shape: { x: a, y: b, width: c - a, height: d - b }, style: { fill: COLOURS[5], opacity } };
    const dot = { type: "circle", z2: 1, shape: { cx: (a + c) / 2, cy: (b + d) / 2, r }, style: { fill: INK } };
    return { type: "group", children: seen ? [shade, dot] : [shade] };
  };
  return {
    height: top + FRAME.height + FRAME.bottom,
    option: {
      grid: { ...FRAME, left, top, show: true, borderColor: INK },
      tooltip: { renderMode: "richText", formatter: ({ data: [, , expected, seen] }) => `${seen} seen, ${short(expected, 3)} expected` },
      graphic: minorTicks(x, y, width, left, top),
      xAxis: { ...x.option, nameGap: 30 },
      yAxis: { ...y.option, nameGap: 60 },
      series: [{
        type: "custom", progressive: 0, renderItem, encode: { x: 0, y: 1 },
        data: figure.patches.map(([x0, , y0, , expected, seen]) => [x.place(x0), y.place(y0), expected, seen]),
      }],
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
    height: 18 + FRAME.height + FRAME.bottom,
    option: {
      grid: { ...FRAME, left: 74, right: 60, top: 18 },
      tooltip: { renderMode: "richText", formatter: ({ value }) => value[2].toFixed(2) },
      xAxis: category(30),
      yAxis: category(46),
      visualMap: { min: -1, max: 1, right: 4, top: "middle", text: ["+1", "−1"], precision: 1, inRange: { color: ["#d55e00", "#ffffff", "#0072b2"] } },
      series: [{ type: "heatmap", progressive: 0, data: matrix.flatMap((row, i) => row.map((value, j) => [i, j, value])) }],
    },
  };
}

function pullMapOption({ rows, months, pulls }) {
  if (!rows.length) return null;
  const height = Math.max(90, Math.min(26 * rows.length, 700));
  const label = (name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name);
  const axis = (data, more) => ({ type: "category", data, axisLabel: { ...TEXT, fontSize: 12, formatter: label }, ...more });
  return {
    height: 18 + height + FRAME.bottom,
    option: {
      grid: { left: 20 + Math.max(...rows.map((name) => ruler.measureText(label(name)).width)), right: 70, top: 18, height, show: true, borderColor: INK },
      tooltip: { renderMode: "richText", formatter: ({ value: [month, row, pull] }) => `${rows[row]}, ${months[month]}: ${pull.toFixed(1)} σ` },
      xAxis: axis(months),
      yAxis: axis(rows, { inverse: true }),
      visualMap: { min: -6, max: 6, right: 4, top: 4, itemHeight: 70, text: ["+6 σ", "−6 σ"], inRange: { color: ["#0072b2", "#f2f2f2", "#d55e00"] } },
      series: [{ type: "heatmap", progressive: 0, data: pulls.flatMap((own, row) => own.flatMap((pull, month) => (isNumber(pull) ? [[month, row, pull]] : []))) }],
    },
  };
}

// Turns a Plot or a Matrix into ECharts options. Text from the study reaches the page only as text nodes.

// Okabe and Ito's colours, which colour-blind readers can tell apart; dashes and symbols vary too.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["solid", "dashed", "dotted"];
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];

const isNumber = (value) => typeof value === "number" && Number.isFinite(value);

function short(value, digits = 3) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

// A value to the second significant digit of its error.
function withError(value, error) {
  if (!isNumber(value) || !(error > 0)) return isNumber(value) ? short(value, 6) : "";
  const size = Math.max(Math.abs(value), error);
  const exponent = size < 1e-3 || size >= 1e5 ? Math.floor(Math.log10(size)) : 0;
  const [v, e] = [value / 10 ** exponent, error / 10 ** exponent];
  const place = Math.floor(Math.log10(e)) - 1;
  const round = (x) => (Math.round(x / 10 ** place) * 10 ** place).toFixed(Math.min(20, Math.max(0, -place)));
  return exponent ? `(${round(v)} ± ${round(e)})e${exponent}` : `${round(v)} ± ${round(e)}`;
}

const DAY = 86400000;

// A trace's rows as [x, y, error, left, right], without those that the axes cannot show.
function rowsOf(trace, figure, yUnit) {
  const unit = figure.x.scale === "date" ? DAY : 1;
  const fits = (value, axis) => isNumber(value) && (axis.scale !== "log" || value > 0);
  return trace.x
    .map((x, i) => [x * unit, isNumber(trace.y[i]) ? trace.y[i] / yUnit : null, (trace.error?.[i] ?? 0) / yUnit, ...(trace.span?.[i] ?? [x, x]).map((end) => end * unit)])
    .filter(([x, y]) => fits(x, figure.x) && (fits(y, figure.y) || trace.styles.includes("gaps")));
}

// ECharts' axes fail below 1e-20, so such values are drawn in units of a power of ten.
function unitOf(figure) {
  const top = figure.y.range[1];
  const largest = isNumber(top) ? top : figure.traces.flatMap((trace) => trace.y).reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return (figure.y.scale === "log" || largest < 1e-10) && largest > 0 ? 10 ** Math.floor(Math.log10(largest)) : 1;
}

// Over ten powers of its base, an axis would get a tick only at every tenth.
function logBaseOf({ y, traces }) {
  const values = y.range.every(isNumber) ? y.range : traces.flatMap((trace) => trace.y).filter((value) => value > 0);
  const decades = Math.log10(values.reduce((a, b) => Math.max(a, b), 0) / values.reduce((a, b) => Math.min(a, b), Infinity));
  return decades > 8 ? 10 ** Math.ceil(decades / 8) : 10;
}

function errorBars(each, colour, figure) {
  return {
    type: "custom", name: each.name, clip: true, silent: true, z: 4, itemStyle: { color: colour },
    // The bar's ends are columns of their own, so that the axes make room for them.
    data: each.data.map(([x, y, error, left, right]) =>
      [x, y, figure.y.scale === "log" && y - error <= 0 ? y / 10 : y - error, y + error, left, right]),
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
    data: each.data.map(([x, y]) => [x, y]), encode: { x: 0, y: 1 },
    renderItem: ({ dataIndex }, api) => dataIndex ? null
      : { type: "polygon", shape: { points: each.data.map(([x, y]) => api.coord([x, y])) }, style: { fill: colour, opacity: 0.45 } },
  };
}

function axis({ label, scale, range }, unit = 1) {
  const isTime = scale === "date";
  const [min, max] = range.map((end) => (isNumber(end) ? Number((end / unit).toPrecision(12)) : undefined));
  return {
    type: isTime ? "time" : scale === "log" ? "log" : "value", name: label, nameLocation: "middle", scale: true, min, max,
    nameTextStyle: { color: "#1c1e21", fontSize: 13 }, axisLine: { show: true, onZero: false }, axisTick: { show: true },
    splitLine: { lineStyle: { color: "#eee" } },
    axisLabel: { color: "#444", hideOverlap: true, ...(isTime ? {} : { formatter: (value) => short(value * unit, 6) }) },
  };
}

function plotOption(figure) {
  const drawn = [];
  const legend = [];
  const unit = unitOf(figure);
  figure.traces.forEach((whole, index) => {
    const data = rowsOf(whole, figure, unit);
    const each = { ...whole, data };
    if (!data.length) return;
    const slot = each.colour ?? index;
    const colour = COLOURS[slot % COLOURS.length];
        if (each.styles.includes("area")) {
      legend.push({ name: each.name, icon: "rect" });
      drawn.push(area(each, colour));
      return;
    }
    const [isLine, hasMarks, isSmooth] = ["line", "marks", "smooth"].map((style) => each.styles.includes(style));
    const symbol = SYMBOLS[index % SYMBOLS.length];
    legend.push(isLine && !hasMarks ? { name: each.name, itemStyle: { opacity: 0 } } : { name: each.name });
    drawn.push({
      type: isLine ? "line" : "scatter", name: each.name, data: data.map(([x, y, error]) => [x, y, error]), clip: true,
      symbol, symbolSize: data.length > 60 ? 4 : 7, showSymbol: hasMarks, smooth: isSmooth ? 0.3 : false,
      itemStyle: { color: colour, opacity: 1 }, z: isLine ? 3 : 5,
      lineStyle: { color: colour, width: data.length > 300 ? 1 : 1.8, type: DASHES[each.dash % DASHES.length] },
    });
    if (each.error || each.span) drawn.push(errorBars(each, colour, figure));
  });
  if (!drawn.length) return null;
  drawn[0].markLine = {
    silent: true, symbol: "none", label: { show: false }, lineStyle: { color: "#777", type: "dashed", width: 1 },
    data: figure.levels.map((y) => ({ yAxis: y / unit })), precision: 6,
  };
  drawn[0].markArea = {
    silent: true, itemStyle: { color: "rgba(120, 120, 120, 0.16)" },
    data: figure.bands.map((ends) => ends.map((end) => ({ xAxis: figure.x.scale === "date" ? end * DAY : end }))),
  };
  return {
    grid: { left: 78, right: 22, top: 34, bottom: 46 },
    legend: { show: legend.length > 1, data: legend, type: "scroll", top: 2 },
    tooltip: {
      renderMode: "richText",
      formatter: ({ value }) =>
        `${figure.x.scale === "date" ? new Date(value[0]).toISOString().slice(0, 10) : short(value[0], 5)}: ${withError(value[1] * unit, value[2] * unit)}`,
    },
    xAxis: { ...axis(figure.x), nameGap: 28 },
    yAxis: { ...axis(figure.y, unit), nameGap: 60, logBase: logBaseOf(figure) },
    series: drawn,
  };
}

function matrixOption(figure) {
  const { ticks, matrix } = figure;
  if (!ticks.length) return null;
  const category = (name, nameGap) =>
    ({ type: "category", name, nameGap, nameLocation: "middle", data: ticks.map((x) => short(x)), nameTextStyle: { color: "#1c1e21", fontSize: 13 } });
  return {
    grid: { left: 78, right: 80, top: 34, bottom: 46 },
    tooltip: { renderMode: "richText", formatter: ({ value }) => value[2].toFixed(2) },
    xAxis: category(figure.axis, 28),
    yAxis: category(figure.axis, 50),
    visualMap: { min: -1, max: 1, right: 4, top: "middle", text: ["+1", "−1"], precision: 1, inRange: { color: ["#d55e00", "#ffffff", "#0072b2"] } },
    series: [{ type: "heatmap", progressive: 0, data: matrix.flatMap((row, i) => row.map((value, j) => [i, j, value])) }],
  };
}

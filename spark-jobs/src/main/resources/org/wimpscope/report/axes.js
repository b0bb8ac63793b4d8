// Axes that start and end on a tick. Each comes with a function that gives the place of a value on it.

const DAY = 86400000;
const INK = "#1c1e21";
const FONT = "Helvetica, Arial, sans-serif";
const TEXT = { color: INK, fontSize: 13, fontFamily: FONT };
const MAX_DECADES = 14;
const MINOR_TICK = 3.5;

// From a Plot's axis, the values that it must show, the number of labels that there is room for, and the places of its dots.
function axisOf({ label, scale, range }, values, room, dots) {
  const shown = values.filter((value) => isNumber(value) && (scale !== "log" || value > 0));
  const [least, most] = [shown.reduce((a, b) => Math.min(a, b), Infinity), shown.reduce((a, b) => Math.max(a, b), -Infinity)];
  // A dot on the frame would be cut in half.
  const margin = scale === "linear" ? (most - least) / 200 : 0;
  const roomAt = (end) => (dots.some((at) => isNumber(at) && Math.abs(at - end) < margin) ? margin : 0);
  const low = isNumber(range[0]) ? range[0] : Math.max(least >= 0 ? 0 : -Infinity, least - roomAt(least));
  const high = isNumber(range[1]) ? range[1] : most + roomAt(most);
  const { place, format, minors = [], ...own } = { date: dateAxis, log: logAxis, linear: linearAxis }[scale](label, low, high, room);
  const lineStyle = { color: INK };
  return {
    place, minors,
    option: {
      nameLocation: "middle", nameTextStyle: TEXT, splitLine: { lineStyle: { color: "#eee" } },
      axisLine: { show: true, onZero: false, lineStyle }, axisTick: { show: true, length: 7, lineStyle },
      axisLabel: { ...TEXT, fontSize: 12, margin: 10, hideOverlap: true, ...(format ? { formatter: format } : {}) },
      ...own,
    },
  };
}

function dateAxis(name, low, high, room) {
  return { place: (day) => day * DAY, type: "time", name, min: low * DAY, max: high * DAY, splitNumber: room };
}

// ECharts' logarithmic axis fails below 1e-20 and beyond nine decades, so exponents are drawn on a plain one.
// Its minor ticks are given as shares of its length.
function logAxis(name, low, high, room) {
  const max = Math.ceil(Math.log10(high) - 1e-9);
  const min = Math.max(max - MAX_DECADES, Math.min(max - 1, Math.floor(Math.log10(low) + 1e-9)));
  const every = Math.ceil((max - min) / room);
  const format = (exponent) => (exponent % every ? "" : min < -2 || max > 4 ? powerOfTen(exponent) : short(10 ** exponent));
  const minors = Array.from({ length: 8 * (max - min) }, (_, i) => (Math.floor(i / 8) + Math.log10(2 + (i % 8))) / (max - min));
  return { place: (value) => (value > 0 ? Math.log10(value) : min - 1), format, minors, type: "value", name, min, max, interval: 1 };
}

// Very small or large values put their power of ten into the label's unit.
function linearAxis(label, low, high, room) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const exponent = size > 0 && (size < 1e-2 || size >= 1e5) ? Math.floor(Math.log10(size)) : 0;
  const unit = 10 ** exponent;
  const margin = high > low ? 0 : size / unit / 10 || 1;
  const [from, to] = [low / unit - margin, high / unit + margin];
  const place = Math.floor(Math.log10((to - from) / room));
  const factor = [1, 2, 5, 10].find((each) => each * 10 ** place * room >= (to - from) * (1 - 1e-9));
  const interval = Number((factor * 10 ** place).toPrecision(1));
  const decimals = Math.max(0, factor === 10 ? -place - 1 : -place);
  const [min, max] = [Math.floor(from / interval + 1e-9), Math.ceil(to / interval - 1e-9)].map((steps) => Number((steps * interval).toFixed(decimals)));
  const name = !exponent ? label
    : label.endsWith(")") ? label.replace(/\(([^(]*)\)$/, `(${powerOfTen(exponent)} $1)`) : `${label} (${powerOfTen(exponent)})`;
  return {
    place: (value) => value / unit, format: (value) => withMinus((value + 0).toFixed(decimals)), type: "value", name, min, max, interval,
    minorTick: { show: true, splitNumber: factor === 2 ? 4 : 5, length: MINOR_TICK },
  };
}

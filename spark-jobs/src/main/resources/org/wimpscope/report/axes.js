// Axes that start and end on a tick. Each comes with the unit in which its values are drawn.

const DAY = 86400000;
const INK = "#1c1e21";
const FONT = "Helvetica, Arial, sans-serif";
const TEXT = { color: INK, fontSize: 13, fontFamily: FONT };
const MAX_DECADES = 14;

// From a Plot's axis, the values that it must show, and the number of labels that there is room for.
function axisOf({ label, scale, range }, values, room) {
  const shown = values.filter((value) => isNumber(value) && (scale !== "log" || value > 0));
  const low = isNumber(range[0]) ? range[0] : shown.reduce((a, b) => Math.min(a, b), Infinity);
  const high = isNumber(range[1]) ? range[1] : shown.reduce((a, b) => Math.max(a, b), -Infinity);
  const { unit, format, ...own } = { date: dateAxis, log: logAxis, linear: linearAxis }[scale](label, low, high, room);
  const lineStyle = { color: INK };
  return {
    unit,
    option: {
      nameLocation: "middle", nameTextStyle: TEXT, splitLine: { lineStyle: { color: "#eee" } },
      axisLine: { show: true, onZero: false, lineStyle }, axisTick: { show: true, length: 7, lineStyle },
      axisLabel: { ...TEXT, fontSize: 12, margin: 10, hideOverlap: true, ...(format ? { formatter: format } : {}) },
      ...own,
    },
  };
}

function dateAxis(name, low, high, room) {
  return { unit: 1 / DAY, type: "time", name, min: low * DAY, max: high * DAY, splitNumber: room };
}

// ECharts' axes fail below 1e-20, so the lowest decade is drawn as 1.
function logAxis(name, low, high, room) {
  const top = Math.ceil(Math.log10(high) - 1e-9);
  const bottom = Math.max(top - MAX_DECADES, Math.min(top - 1, Math.floor(Math.log10(low) + 1e-9)));
  const every = Math.ceil((top - bottom) / room);
  const format = (value) => {
    const exponent = bottom + Math.round(Math.log10(value));
    return exponent % every ? "" : bottom < -2 || top > 4 ? powerOfTen(exponent) : short(10 ** exponent);
  };
  return {
    unit: 10 ** bottom, format, type: "log", name, min: 1, max: 10 ** (top - bottom), interval: 1,
    minorTick: { show: true, splitNumber: 9, length: 3.5 },
  };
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
    unit, format: (value) => withMinus((value + 0).toFixed(decimals)), type: "value", name, min, max, interval,
    minorTick: { show: true, splitNumber: factor === 2 ? 4 : 5, length: 3.5 },
  };
}

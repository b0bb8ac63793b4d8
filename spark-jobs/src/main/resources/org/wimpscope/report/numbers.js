// Numbers as a paper would print them.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ";
const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₋ₙ";
const PLAIN = "0123456789−n";

const isNumber = (value) => typeof value === "number" && Number.isFinite(value);
const withMinus = (text) => String(text).replace(/-/g, "−");
const powerOfTen = (exponent) => `10${[...withMinus(exponent)].map((digit) => SUPERSCRIPTS[PLAIN.indexOf(digit)]).join("")}`;

// Turns each 1.5e-44 or (1.5 ± 0.2)e-44 in a text into 1.5 × 10⁻⁴⁴, and a number's hyphen into a minus sign.
function typeset(text) {
  return text.replace(/(?<=^|[ (])-(?=\d)/g, "−").replace(/(?<![\w.])(\d+(?:\.\d+)?\)?)e\+?(-?\d+)\b/g, (_, factor, exponent) =>
    (factor === "1" ? "" : `${factor}\u00a0×\u00a0`) + powerOfTen(Number(exponent)));
}

function short(value, digits = 3) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return withMinus(size !== 0 && (size < 1e-3 || size >= 1e6) ? typeset(rounded.toExponential()) : rounded);
}

// A value to the second significant digit of its error.
function withError(value, error) {
  if (!isNumber(value) || !(error > 0)) return isNumber(value) ? short(value, 5) : "";
  const size = Math.max(Math.abs(value), error);
  const exponent = size < 1e-3 || size >= 1e5 ? Math.floor(Math.log10(size)) : 0;
  const [v, e] = [value / 10 ** exponent, error / 10 ** exponent];
  const place = Math.floor(Math.log10(e)) - 1;
  const round = (x) => withMinus((Math.round(x / 10 ** place) * 10 ** place).toFixed(Math.min(20, Math.max(0, -place))));
  return exponent ? `(${round(v)} ± ${round(e)}) × ${powerOfTen(exponent)}` : `${round(v)} ± ${round(e)}`;
}

// Not every font has all raised and lowered digits, so a saved figure shifts plain ones instead.
function shiftScripts(svg) {
  const runs = new RegExp(`([${SUPERSCRIPTS}]+|[${SUBSCRIPTS}]+)`);
  for (const text of svg.querySelectorAll("text")) {
    const pieces = text.textContent.split(runs);
    if (pieces.length === 1) continue;
    text.replaceChildren();
    let height = 0;
    for (const [i, piece] of pieces.entries()) {
      if (!piece) continue;
      const alphabet = i % 2 === 0 ? null : SUPERSCRIPTS.includes(piece[0]) ? SUPERSCRIPTS : SUBSCRIPTS;
      const wanted = alphabet === null ? 0 : alphabet === SUPERSCRIPTS ? -5 : 3;
      const span = text.appendChild(document.createElementNS(svg.namespaceURI, "tspan"));
      span.textContent = alphabet ? [...piece].map((each) => PLAIN[alphabet.indexOf(each)]).join("") : piece;
      span.setAttribute("dy", wanted - height);
      if (alphabet) span.setAttribute("font-size", "72%");
      height = wanted;
    }
  }
}

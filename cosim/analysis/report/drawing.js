// Small helpers. Text goes into the page only as text nodes, so no id can become markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const RUN_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const runColour = (index) => RUN_COLOURS[index % RUN_COLOURS.length];

// By the lower edge of each band, in dB above the threshold.
const STRENGTH_BANDS = [[-Infinity, "#8c1420"], [-8, "#ee6a5b"], [0, "#e6c229"], [8, "#4fb286"], [16, "#277da8"], [24, "#3b3a8f"]];
const NO_SIGNAL_COLOUR = "#222";

function strengthColour(dbm, thresholdDbm) {
  if (dbm === null) return NO_SIGNAL_COLOUR;
  return STRENGTH_BANDS.findLast(([above]) => dbm > thresholdDbm + above)[1];
}

const signed = (number) => String(number).replace("-", "−");
const dbmText = (dbm) => (dbm === null ? "no signal" : `${signed(dbm.toFixed(1))} dBm`);
const percentText = (share) => `${Number((100 * share).toPrecision(2))} %`;

const legendItem = (label, style) => html("span", {}, html("i", { style }), label);

function strengthLegend(thresholdDbm) {
  return STRENGTH_BANDS.map(([above, colour], band) => {
    const edge = band ? `over ${signed(thresholdDbm + above)}` : `to ${signed(thresholdDbm + STRENGTH_BANDS[1][0])}`;
    return legendItem(band === STRENGTH_BANDS.length - 1 ? `${edge} dBm` : edge, `background:${colour}`);
  });
}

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

const byNumber = new Intl.Collator("en", { numeric: true }).compare;
const signed = (number) => String(number).replace("-", "−");
const dbmText = (dbm) => (dbm === null ? "no signal" : `${signed(dbm.toFixed(1))} dBm`);

const legendItem = (label, style) => html("span", {}, html("i", { style }), label);

// A plug-in's script adds an object with any of these hooks:
//   draw(runs)                     once; chartFigure() makes a chart
//   open(run, city)                when the replay turns to a run
//   legend(run)                    gives items for the replay's legend
//   underlay(replay, frame)        gives shapes to draw under the vehicles
//   classify(run, vehicle)         gives CSS classes for a vehicle
//   describe(run, name, frame)     gives more for the chosen vehicle's panel; `frame` is an index
const PARTS = [];
const askParts = (hook, ...given) => PARTS.flatMap((part) => part[hook]?.(...given) ?? []);

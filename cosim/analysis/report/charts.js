// Draws a chart with Vega-Lite, and gives it a table and its downloads.
// A chart is as chart.py makes it: its rows have series, x, y, and perhaps run, low and high.

const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31", "#7b4fa3", "#808080"];
const [LABEL_PX, BAR_PX] = [22, 12];
const PRINT_SIZE = { width: 360, height: 220 };
// `ast` lets Vega work without eval, which the page's security policy forbids.
const VEGA_OPTIONS = { actions: false, ast: true, renderer: "canvas" };

const distinct = (rows, field) => [...new Set(rows.map((row) => row[field]))];

// The columns that tell its rows apart, each with its heading.
function columnsOf({ rows, x_title, y_title, span_title = "" }) {
  const has = (field) => rows.some((row) => (row[field] ?? "") !== "");
  const all = { run: "run", series: "series", x: x_title, y: y_title, low: `${span_title} low`.trim(), high: `${span_title} high`.trim() };
  return Object.entries(all).filter(([field]) => field === "x" || field === "y" || has(field));
}

// `runs` and `names` list all runs and series, so that each has one colour in every chart.
function encodeSeries({ rows, runs, names }, symbolType) {
  const by = (field, domain) => {
    const values = distinct(rows, field), longest = Math.max(...values.map((value) => value.length));
    const columns = Math.max(1, Math.floor(300 / (36 + 6 * longest)));
    const legend = { title: null, orient: "bottom", columns, values, labelLimit: 300, symbolOpacity: 1, symbolType, symbolSize: symbolType === "stroke" ? 400 : 80 };
    return { field, type: "nominal", scale: { domain }, legend: longest ? legend : null };
  };
  const colours = (field, domain) => ({ ...by(field, domain), scale: { domain, range: PALETTE } });
  const series = names ?? distinct(rows, "series");
  // Dashes tell the lines apart in grey too.
  if (!("run" in rows[0])) return { color: colours("series", series), strokeDash: series.length <= 4 ? by("series", series) : undefined };
  return { color: colours("run", runs), strokeDash: series.length > 1 ? by("series", series) : by("run", runs) };
}

function referenceLines({ x_marks = {}, y_marks = {} }) {
  const lines = (marks, axis, label) => Object.entries(marks).flatMap(([text, at], index) => [
    { mark: { type: "rule", color: "#5b6674", strokeDash: [2, 3] } },
    { mark: { type: "text", color: "#5b6674", fontSize: 10, ...label(index) } },
  ].map(({ mark }) => ({ data: { values: [{ at, text }] }, mark,
    encoding: { [axis]: { field: "at", type: "quantitative" }, ...(mark.type === "text" && { text: { field: "text" } }) } })));
  return [
    ...lines(x_marks, "x", (index) => ({ y: 0, baseline: "bottom", dy: -2 - 11 * index })),
    ...lines(y_marks, "y", () => ({ x: "width", align: "right", baseline: "bottom", dy: -2 })),
  ];
}

function lineLayers(chart, tooltip) {
  const { color, strokeDash } = encodeSeries(chart, "stroke");
  const reached = [...(chart.y_span ?? []), ...chart.rows.flatMap(({ y, low, high }) => [y, low, high])].filter(Number.isFinite);
  const scale = chart.y_span ? { domain: [Math.min, Math.max].map((pick) => reached.reduce((a, b) => pick(a, b))) } : { zero: false };
  const x = { field: "x", type: "quantitative", title: chart.x_title, scale: { zero: false } };
  const y = (field) => ({ field, type: "quantitative", title: chart.y_title, scale });
  const detail = { field: "series" }, hasDots = chart.rows.length <= 12 * distinct(chart.rows, "series").length;
  return [
    ...(chart.rows.some(({ low }) => Number.isFinite(low)) ? [{ mark: { type: "area", opacity: 0.15 }, encoding: { x, y: y("low"), y2: { field: "high" }, color, detail } }] : []),
    { mark: { type: "line", strokeWidth: 1.6 }, encoding: { x, y: y("y"), color, detail, ...(strokeDash && { strokeDash }) } },
    ...(hasDots ? [{ mark: { type: "circle", opacity: 1 }, encoding: { x, y: y("y"), color } }] : []),
    ...referenceLines(chart),
    ...(tooltip ? [{
      mark: { type: "circle", size: 60 },
      params: [{ name: "hover", select: { type: "point", on: "pointermove", nearest: true, clear: "pointerout" } }],
      encoding: { x, y: y("y"), color, tooltip, opacity: { condition: { param: "hover", empty: false, value: 1 }, value: 0 } },
    }] : []),
  ];
}

const pitchOf = ({ rows, runs }) => LABEL_PX + BAR_PX * (rows[0].run ? runs : distinct(rows, "series")).length;

// Bars; or dots with their intervals, whose axis need not start at zero.
function barLayers(chart, tooltip) {
  const { color } = encodeSeries(chart, "square"), hasSpans = chart.rows.some(({ low }) => Number.isFinite(low));
  // Each label stands above its bars, which leaves them the whole width.
  const above = { labelAlign: "left", labelBaseline: "bottom", labelOffset: (LABEL_PX - pitchOf(chart)) / 2 - 1, labelPadding: -2, labelLimit: 360, ticks: false, domain: false, zindex: 1 };
  const gap = LABEL_PX / pitchOf(chart);
  const place = {
    y: { field: "x", type: "nominal", title: null, sort: null, scale: { paddingInner: gap, paddingOuter: 0 }, axis: above },
    yOffset: { field: color.field, scale: { domain: color.scale.domain } },
  };
  const x = (field) => ({ field, type: "quantitative", title: chart.y_title, scale: { zero: !hasSpans } });
  const main = { mark: hasSpans ? { type: "circle", size: 50, opacity: 1 } : "bar", encoding: { ...place, x: x("y"), color, ...(tooltip && { tooltip }) } };
  return hasSpans ? [{ mark: "rule", encoding: { ...place, x: x("low"), x2: { field: "high" }, color } }, main]
    : [main, { mark: { type: "text", align: "left", dx: 3, fontSize: 10 }, encoding: { ...place, x: x("y"), text: { field: "y", format: ".3~r" } } }];
}

// Without a width it is for print, and has nothing that only a pointer needs.
function specOf(chart, width) {
  const hasBars = typeof chart.rows[0].x === "string";
  const isNumber = (field) => typeof chart.rows.find((row) => (row[field] ?? null) !== null)?.[field] === "number";
  const tooltip = width && columnsOf(chart).map(([field, title]) => ({ field, title, ...(isNumber(field) && { format: ",.5~r" }) }));
  const bars = distinct(chart.rows, "x").length * pitchOf(chart) - LABEL_PX;
  return {
    data: { values: chart.rows.map((row) => ({ ...row })) },
    width: width || PRINT_SIZE.width, height: hasBars ? bars : PRINT_SIZE.height,
    autosize: width ? { type: "fit-x", contains: "padding" } : "pad", background: "#fff",
    padding: { left: 5, top: 5, bottom: 5, right: hasBars ? 30 : 8 },
    layer: (hasBars ? barLayers : lineLayers)(chart, tooltip),
    config: { font: "Arial, Helvetica, sans-serif", view: { stroke: null }, axis: { gridColor: "#e9ecf0", titleFontWeight: "normal", labelFontSize: 11, titleFontSize: 12, tickCount: 6 }, 
      legend: { labelFontSize: 11, symbolStrokeWidth: 2, layout: { bottom: { direction: "vertical", margin: 4 } } } },
  };
}

function toCsv(chart) {
  const columns = columnsOf(chart);
  // A spreadsheet would take text that starts so for a formula.
  const cell = (value) => (typeof value === "string" ? `"${value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"` : value ?? "");
  return [columns.map(([, title]) => title), ...chart.rows.map((row) => columns.map(([field]) => row[field]))]
    .map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function toTable(chart) {
  const columns = columnsOf(chart);
  const text = (value) => (typeof value === "number" ? signed(Number(value.toPrecision(6))) : value ?? "");
  const body = html("tbody");
  for (const row of chart.rows) body.append(html("tr", {}, ...columns.map(([field]) => html("td", {}, text(row[field])))));
  return html("div", { class: "values" }, html("table", {}, html("thead", {}, html("tr", {}, ...columns.map(([, title]) => html("th", {}, title)))), body));
}

async function save(chart, ending) {
  let content = ending === "csv" && `\ufeff${toCsv(chart)}`;
  if (!content) {
    const { view, finalize } = await vegaEmbed(html("div"), specOf(chart), VEGA_OPTIONS);
    const picture = ending === "svg" ? await view.toSVG() : await view.toCanvas(4);
    content = ending === "svg" ? picture : await new Promise((done) => picture.toBlob(done));
    finalize();
  }
  const href = URL.createObjectURL(new Blob([content]));
  html("a", { href, download: `${chart.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// It is drawn when it has a width, again when that changes, and let go when it leaves the page.
function chartFigure(chart) {
  const plot = html("div", { class: "plot", role: "img", "aria-label": chart.title });
  const button = (text, onclick) => Object.assign(html("button", { type: "button" }, text), { onclick });
  const showTable = () => (figure.querySelector(".values") ? figure.querySelector(".values").remove() : figure.append(toTable(chart)));
  const tools = html("div", { class: "tools" }, button("Table", showTable), ...["SVG", "PNG", "CSV"].map((form) => button(form, () => save(chart, form.toLowerCase()))));
  const figure = html("figure", { class: "chart" }, html("figcaption", {}, chart.title), plot, tools, html("p", { class: "quiet" }, chart.note ?? ""));
  let drawn = Promise.resolve(), drawnWidth = 0;
  const observer = new ResizeObserver(() => {
    const width = figure.clientWidth;
    if (width === drawnWidth || !chart.rows.length) return;
    drawnWidth = width;
    if (!figure.isConnected) observer.disconnect();
    drawn = drawn.then(async (before) => {
      before?.finalize();
      await new Promise((resume) => setTimeout(resume)); // The page's text shows first
      if (!width || width !== drawnWidth || !figure.isConnected) return undefined;
      const result = await vegaEmbed(plot, specOf(chart, Math.min(width, 640)), VEGA_OPTIONS);
      figure.classList.add("drawn");
      return result;
    });
  });
  observer.observe(figure);
  return figure;
}

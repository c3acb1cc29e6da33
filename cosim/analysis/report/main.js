// Fills the page of one run, or of several, from its embedded data.

const { cities, runs, sections } = JSON.parse(byId("data").textContent);
const labels = runs.map(({ label }) => label);

byId("sections").append(...sections.map(([heading, charts]) =>
  html("section", {}, html("h2", {}, heading), html("div", { class: "charts" }, ...charts.map((chart) => chartFigure({ ...chart, runs: labels }))))));
new Replay(runs, cities);
askParts("draw", runs);

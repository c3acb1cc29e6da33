// Fills the page from its embedded data.

const { cities, runs, reasons } = JSON.parse(byId("data").textContent);
Object.assign(REASONS, reasons);
runs.forEach((run, index) => (run.colour = runColour(index)));

function drawDistributions() {
  // What has no value is part of the whole: no path is weaker than any, and a lost packet never arrives.
  const strength = ({ points, missing }) => points.map(([dbm, share]) => [dbm, 100 * (missing + (1 - missing) * share)]);
  const latency = ({ points, missing }) => points.map(([ms, share]) => [ms, 100 * (1 - missing) * share]);
  const strengths = runs.map((run) => ({ label: runs.length > 1 ? run.label : "path in use", colour: run.colour, points: strength(run.strength) }));
  if (runs.length === 1) strengths.push({ label: "direct link", colour: runColour(1), dashed: true, points: strength(runs[0].direct) });
  const hopsLabel = (hops) => (hops ? `${hops} hop${hops > 1 ? "s" : ""}` : "no path");
  const hopCounts = [...new Set(runs.flatMap((run) => run.hops.map(([hops]) => hops)))].sort((a, b) => a - b);
  const ofPaths = (chart) => (runs.some((run) => run.hasPaths) ? [chart] : []);
  byId("distributions").append(
    ...ofPaths(lineChart("Path strength", strengths, { xLabel: "dBm", yLabel: "% at or below, or with no path", xMark: runs[0].thresholdDbm })),
    ...[...new Set(runs.flatMap((run) => Object.keys(run.latencies)))].map((traffic) =>
      lineChart(`Latency of the ${traffic}`, runs.filter((run) => traffic in run.latencies).map(({ label, colour, latencies }) =>
        ({ label: `${label}, ${percentText(latencies[traffic].missing)} lost`, colour, points: latency(latencies[traffic]) })),
      { xLabel: "ms", yLabel: "% of all, delivered by then", xMark: 100 })),
    ...ofPaths(barChart("Hops", runs, (run) => run.hops.map(([hops, share]) => [hopsLabel(hops), share]), hopCounts.map(hopsLabel))),
  );
  byId("distributions").parentElement.hidden = !byId("distributions").children.length;
}

function drawLosses() {
  const sending = runs.filter((run) => Object.keys(run.latencies).length);
  if (!sending.length) {
    byId("losses").append(html("p", { class: "quiet" }, "No service or application packet was sent."));
    byId("losses").parentElement.hidden = Boolean(byId("broadcasts"));
    return;
  }
  byId("losses").append(
    barChart("Packets dropped, of those sent", sending, (run) => run.packetLosses),
    barChart("Unicast frames lost before HARQ, of those on each link", sending, (run) => run.frameLosses),
  );
  if (sending.some((run) => "applications' broadcasts" in run.latencies)) {
    byId("losses").append(barChart("Broadcast frames missed, of radios in range", sending, (run) => run.receptionLosses));
  }
}

const replay = new Replay();

function openRun(run) {
  const city = cities[run.city];
  replay.open(run, city);
  drawHeat(byId("heat-direct"), city, run, 2);
  drawHeat(byId("heat-path"), city, run, 3);
  byId("heat-run").textContent = runs.length > 1 ? `, in ${run.label}` : "";
  byId("heat-legend").replaceChildren(legendItem("no signal", `background:${NO_SIGNAL_COLOUR}`), ...strengthLegend(run.thresholdDbm));
}

byId("run").onchange = ({ target }) => openRun(runs[target.selectedIndex]);
openRun(runs[byId("run").selectedIndex]);
if (byId("broadcasts")) drawBroadcasts(byId("broadcasts"), runs);
drawDistributions();
drawLosses();

// Fills the page from its embedded data.

const { cities, runs } = JSON.parse(byId("data").textContent);
runs.forEach((run, index) => (run.colour = runColour(index)));

function drawLatencies() {
  // A lost packet is part of the whole, and never arrives.
  const latency = ({ points, missing }) => points.map(([ms, share]) => [ms, 100 * (1 - missing) * share]);
  byId("distributions").append(
    ...[...new Set(runs.flatMap((run) => Object.keys(run.latencies)))].map((traffic) =>
      lineChart(`Latency of the ${traffic}`, runs.filter((run) => traffic in run.latencies).map(({ label, colour, latencies }) =>
        ({ label: `${label}, ${percentText(latencies[traffic].missing)} lost`, colour, points: latency(latencies[traffic]) })),
      { xLabel: "ms", yLabel: "% of all, delivered by then", xMark: 100 })),
  );
  byId("distributions").parentElement.hidden = !byId("distributions").children.length;
}

function drawLosses() {
  const sending = runs.filter((run) => Object.keys(run.latencies).length);
  if (!sending.length) {
    byId("losses").append(html("p", { class: "quiet" }, "No service or application packet was sent."));
    byId("losses").parentElement.hidden = !byId("distributions").children.length;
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

const openRun = (run) => replay.open(run, cities[run.city]);

byId("run").onchange = ({ target }) => openRun(runs[target.selectedIndex]);
openRun(runs[byId("run").selectedIndex]);
askParts("draw", runs);
drawLatencies();
drawLosses();

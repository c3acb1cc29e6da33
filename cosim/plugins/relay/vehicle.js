// The panel of the chosen vehicle: its strength over time, and why it has its path.

const REASONS = {
  direct: "the direct link",
  ordered: "the path that it was ordered to",
  kept: "the path of the cycle before",
  superseded: "a path that the cloud had since withdrawn",
  backup: "the backup that it was given, as its path had failed",
  discovered: "a relay that it found by itself",
};

function strengthHistory(run, name, timeS) {
  const history = run.replay.times.map((time, index) => [time, run.frames[index].get(name)]).filter(([, vehicle]) => vehicle?.equipped);
  const series = (label, colour, read, dashed) => ({ label, colour, dashed, points: history.map(([time, vehicle]) => [time, ...read(vehicle)]) });
  return lineChart("Strength over time", [
    series("direct, predicted ± σ", "#d55e00", (vehicle) => [vehicle.predictedDbm, vehicle.sigmaDb ?? 0], true),
    series("direct, true", "#d55e00", (vehicle) => [vehicle.directDbm]),
    series("path in use", "#0072b2", (vehicle) => [vehicle.strengthDbm]),
  ], { xLabel: "time (s)", yLabel: "dBm", xMark: timeS, yMark: run.parts.relay.thresholdDbm });
}

function describeVehicle(run, name, frameIndex) {
  if (name === null) {
    return [html("p", { class: "quiet" }, "Click a vehicle to see its strength over time, and why it has its path.")];
  }
  const timeS = run.replay.times[frameIndex], vehicle = run.frames[frameIndex].get(name);
  const parts = [html("h3", {}, `${name} at ${timeS} s`)];
  if (!vehicle) return [...parts, html("p", {}, "It is not on the map at this time."), strengthHistory(run, name, null)];
  if (!vehicle.equipped) return [...parts, html("p", {}, "It has no radio.")];

  const reasons = { ...REASONS, ...run.parts.relay.reasons };
  const warning = vehicle.plannedBy === null ? "The controller made no plan for it." : vehicle.warned ? "Warned." : "Not warned.";
  const missed = vehicle.plannedBy !== null && vehicle.plannedBy !== vehicle.chosenBy;
  const order = missed ? ` The cloud meant ${reasons[vehicle.plannedBy] ?? vehicle.plannedBy}, but its order was late or lost, or that way had broken.` : "";
  const score = `${vehicle.path.join(" → ")}: ${dbmText(vehicle.strengthDbm)}, ${vehicle.qualified ? "qualified" : "unqualified"}.`;
  parts.push(
    html("p", {}, `${warning}${order} It uses ${reasons[vehicle.chosenBy] ?? vehicle.chosenBy}.`),
    html("p", vehicle.qualified ? {} : { class: "unreported" }, vehicle.path.length ? score : "That reaches no base station now."),
    strengthHistory(run, name, timeS),
  );
  return parts;
}

PARTS.push({ describe: (run, name, frame) => run.parts.relay && describeVehicle(run, name, frame) });

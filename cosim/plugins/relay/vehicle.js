// The panel of the chosen vehicle: its strength over time, and why it has its path.

const REASONS = {
  oracle: "the strongest path there is",
  direct: "the direct link",
  ordered: "the path that it was ordered to",
  kept: "the path of the cycle before",
  superseded: "a path that the cloud had since withdrawn",
  backup: "the backup that it was given, as its path had failed",
  discovered: "a relay that it found by itself",
};

function faultText(run, fault, dbm) {
  return {
    weak: `too weak: ${dbmText(dbm)}, where it needs more than ${dbmText(run.parts.relay.thresholdDbm)}`,
    no_signal: "broken: there is no signal",
    out_of_range: "strong enough, but its ends are out of range within the cycle",
    gone: "broken: one of its ends has left the map",
    no_cell: "broken: no base station serves that vehicle",
  }[fault];
}

function whyUnqualified(run, { fault, faultLink, path, linkDbm }) {
  if (!fault) return "This run did not record why.";
  if (fault === "too_many_hops") return `It has ${linkDbm.length} hops, and may have ${run.parts.relay.hopLimit - 1}.`;
  if (fault === "no_cell") return `No base station serves ${faultLink[0]}.`;
  return `The link ${faultLink.join(" → ")} is ${faultText(run, fault, linkDbm[path.indexOf(faultLink[0])] ?? null)}.`;
}

function strengthHistory(run, name, timeS) {
  const history = run.replay.times.map((time, index) => [time, run.frames[index].get(name)]).filter(([, vehicle]) => vehicle?.equipped);
  const rows = (series, read) => history.map(([x, vehicle]) => ({ series, x, ...read(vehicle) }));
  const predicted = ({ predictedDbm: y, sigmaDb }) => (y === null || sigmaDb === null ? { y } : { y, low: y - sigmaDb, high: y + sigmaDb });
  return chartFigure({
    title: `Strength of ${name}`, x_title: "time (s)", y_title: "strength (dBm)",
    x_marks: timeS === null ? {} : { now: timeS }, y_marks: { threshold: run.parts.relay.thresholdDbm },
    rows: [
      ...rows("path in use", ({ strengthDbm }) => ({ y: strengthDbm })),
      ...rows("direct link", ({ directDbm }) => ({ y: directDbm })),
      ...(history.some(([, { predictedDbm }]) => predictedDbm !== null) ? rows("direct, predicted ± σ", predicted) : []),
    ],
  });
}

function describeVehicle(run, name, frameIndex) {
  const timeS = run.replay.times[frameIndex], vehicle = run.frames[frameIndex].get(name);
  if (!vehicle) return [strengthHistory(run, name, null)];
  if (!vehicle.equipped) return [];

  const reasons = { ...REASONS, ...run.parts.relay.reasons };
  const warning = vehicle.plannedBy === null ? "The controller made no plan for it." : vehicle.warned ? "The controller expected that its direct link might fail." : "The controller expected its direct link to hold.";
  const missed = vehicle.plannedBy !== null && vehicle.plannedBy !== vehicle.chosenBy;
  const order = missed ? ` The cloud meant ${reasons[vehicle.plannedBy] ?? vehicle.plannedBy}, but its order was late or lost, or that way had broken.` : "";
  const score = `${vehicle.path.join(" → ")}: ${dbmText(vehicle.strengthDbm)}, ${vehicle.qualified ? "qualified" : "not qualified"}.`;
  return [
    html("p", {}, `${warning}${order} It uses ${reasons[vehicle.chosenBy] ?? vehicle.chosenBy}.`),
    html("p", {}, vehicle.path.length ? score : "That reaches no base station now."),
    vehicle.qualified ? "" : html("p", { class: "fault" }, whyUnqualified(run, vehicle)),
    strengthHistory(run, name, timeS),
  ];
}

PARTS.push({ describe: (run, name, frame) => run.parts.relay && describeVehicle(run, name, frame) });

// The chosen vehicle's candidate paths, with their link checks.

const LCM_MEANING = "Each link is measured with a packet, a link check message (LCM). A candidate qualifies if all of its links are reported sound in time.";
const VERDICTS = { skipped: "skipped: it has a link that failed", unneeded: "not needed", unchecked: "not checked" };

function whyUnreported(run, truth) {
  if (!truth) return "no report came, and this run did not record why";
  const [dbm, fault] = truth;
  return fault ? faultText(run, fault, dbm)
    : `sound, at ${dbmText(dbm)}, but no report came in time: its LCM was measured too weak, or a message was late or lost`;
}

function candidateCard(run, { path, predictedDbm, verdict, measuredDbm, truths }, index) {
  const checks = measuredDbm.map((dbm, hop) => html("li", dbm === null ? { class: "fault" } : {},
    `${path[hop]} → ${path[hop + 1]}: ${dbm === null ? whyUnreported(run, truths[hop]) : `measured ${dbmText(dbm)}`}`));
  return html("div", { class: `candidate ${verdict}` },
    html("b", {}, `${index + 1}. ${VERDICTS[verdict] ?? verdict}`), `, predicted ${dbmText(predictedDbm)}`,
    checks.length ? html("ul", {}, ...checks) : html("div", {}, path.join(" → ")));
}

PARTS.push({
  describe(run, name, frame) {
    if (!run.frames[frame]?.get(name)?.warned) return [];
    const { names } = run.replay;
    const candidates = (run.parts.rope[frame] ?? []).filter(([vehicle]) => names[vehicle] === name)
      .map(([, route, predictedDbm, verdict, measuredDbm, truths]) => ({ path: route.map((number) => names[number]), predictedDbm, verdict, measuredDbm, truths }));
    return [
      html("h3", {}, candidates.length ? "Candidate paths" : "The controller found no relay path for it."),
      ...candidates.map((candidate, index) => candidateCard(run, candidate, index)),
      ...(candidates.some(({ measuredDbm }) => measuredDbm.length) ? [html("p", { class: "quiet" }, LCM_MEANING)] : []),
    ];
  },
});

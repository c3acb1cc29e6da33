// The replay: the vehicles at each switchover, gliding to the next while it plays.

const FRAMES_PER_SECOND = 2;
const CLICK_REACH_PX = 22;

const unpackVehicle = (names, [name, x, y, lengthM, headingDeg, equipped]) => ({ name: names[name], x, y, lengthM, headingDeg, equipped });

class Replay {
  constructor() {
    this.position = 0;
    this.chosen = null;
    this.playing = false;
    byId("play").onclick = () => this.play(!this.playing);
    byId("time").oninput = (event) => this.seek(Number(event.target.value));
    byId("vehicle-list").onchange = ({ target }) => this.choose(target.selectedIndex ? target.value : null);
  }

  open(run, city) {
    const { names, frames, times, stride } = run.replay;
    run.frames ??= frames.map((rows) => new Map(rows.map((row) => [names[row[0]], unpackVehicle(names, row)])));
    askParts("open", run, city);
    const timeS = this.run?.replay.times[Math.floor(this.position)];
    this.run = run;
    this.map = new CityMap(byId("replay-map"), city, () => this.draw());
    this.map.picture.onclick = (event) => this.click(event);

    const vehicles = [...new Set(run.frames.flatMap((frame) => [...frame.keys()]))];
    vehicles.sort(new Intl.Collator("en", { numeric: true }).compare);
    byId("vehicle-list").replaceChildren(html("option", {}, "No vehicle chosen"), ...vehicles.map((name) => html("option", { value: name }, name)));
    byId("time").max = Math.max(0, times.length - 1);
    byId("play").disabled = byId("time").disabled = times.length < 2;
    byId("thinned").hidden = stride === 1;
    byId("thinned").textContent = `The replay is thinned to one switchover in ${stride}; the figures and charts use all. ` +
      "For every switchover of a shorter time, run cosim report with --from-s and --to-s.";
    const hasUnequipped = run.frames.some((frame) => [...frame.values()].some(({ equipped }) => !equipped));
    byId("replay-legend").replaceChildren(legendItem("vehicle", "background:#39424e"),
      hasUnequipped ? legendItem("with no radio", "background:#aab2bd") : "", ...askParts("legend", run));
    this.position = Math.max(0, times.findLastIndex((time) => time <= timeS));
    this.choose(vehicles.includes(this.chosen) ? this.chosen : null);
  }

  get index() {
    return Math.floor(this.position);
  }

  play(playing) {
    const last = this.run.frames.length - 1;
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    this.seek(playing && this.index >= last ? 0 : this.index);
    let before = null;
    const step = (now) => {
      this.seek(Math.min(last, this.position + ((now - (before ?? now)) / 1000) * FRAMES_PER_SECOND));
      before = now;
      if (this.position >= last) this.play(false);
      else this.request = requestAnimationFrame(step);
    };
    if (playing) this.request = requestAnimationFrame(step);
  }

  seek(position) {
    const isNewFrame = Math.floor(position) !== this.index;
    this.position = position;
    if (isNewFrame) this.describe();
    this.draw();
  }

  choose(name) {
    this.chosen = name;
    byId("vehicle-list").selectedIndex = Math.max(0, [...byId("vehicle-list").options].findLastIndex((option) => option.value === name));
    this.describe();
    this.draw();
  }

  click(event) {
    if (this.map.draggedPx > 4 || !this.places) return;
    const toMap = this.map.picture.getScreenCTM().inverse();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(toMap);
    let [nearest, reachM] = [null, CLICK_REACH_PX * toMap.a];
    for (const [name, [x, y]] of this.places) {
      const distanceM = Math.hypot(x - at.x, y - at.y);
      if (distanceM < reachM) [nearest, reachM] = [name, distanceM];
    }
    this.choose(nearest);
  }

  describe() {
    const timeS = this.run.replay.times[this.index];
    byId("time").value = this.index;
    byId("clock").textContent = timeS === undefined ? "" : `${timeS} s`;
    const panel = askParts("describe", this.run, this.chosen, this.index);
    byId("vehicle").replaceChildren(...panel);
    byId("vehicle").parentElement.hidden = !panel.length;
    byId("replay-columns").classList.toggle("columns", panel.length > 0);
  }

  locate(frame) {
    // Across a thinned gap a straight line would lead through buildings.
    const next = this.run.replay.stride === 1 ? this.run.frames[this.index + 1] : undefined;
    const share = this.position - this.index;
    return new Map([...frame.values()].map(({ name, x, y }) => {
      const later = next?.get(name) ?? { x, y };
      return [name, this.map.place(x + share * (later.x - x), y + share * (later.y - y))];
    }));
  }

  draw() {
    const frame = this.run.frames[this.index] ?? new Map();
    this.places = this.locate(frame);
    const leastM = this.map.sizeM / 130;
    const bodies = [...frame.values()].map((vehicle) => {
      const { name, lengthM, headingDeg, equipped } = vehicle;
      const width = Math.max(2, leastM), height = Math.max(lengthM, 1.6 * leastM);
      return svg("rect", {
        x: -width / 2, y: -height / 2, width, height, "data-vehicle": name,
        transform: `translate(${this.places.get(name)}) rotate(${headingDeg})`,
        class: ["vehicle", ...(equipped ? askParts("classify", this.run, vehicle) : ["unequipped"])].join(" "),
      }, svg("title", {}, name));
    });
    this.map.focus = this.places.get(this.chosen);
    const halo = this.map.focus ? [svg("circle", { cx: this.map.focus[0], cy: this.map.focus[1], r: 2.5 * leastM, class: "halo" })] : [];
    this.map.layer.classList.toggle("has-choice", Boolean(this.map.focus));
    this.map.layer.replaceChildren(...askParts("underlay", this, frame), ...this.map.sites(this.run, this.run.replay.times[this.index]), ...bodies, ...halo);
  }
}

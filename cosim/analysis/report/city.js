// A map that can be zoomed and dragged. It is drawn in metres east and south of the city's corner,
// since a browser's single precision cannot hold UTM coordinates.

const LEAST_VIEW_M = 30;

class CityMap {
  // `findFocus` gives a place to zoom in on, or nothing.
  constructor(holder, city, onChange = () => {}, findFocus = () => undefined) {
    const [west, south, east, north] = city.bounds_m;
    this.place = (x, y) => [x - west, north - y];
    this.toWorld = (x, y) => [x + west, north - y];
    this.fullM = Math.max(east - west, north - south, 100) * 1.06;
    this.home = [(east - west) / 2, (north - south) / 2];
    // A road gets a strip, and not a square that is nearly empty.
    this.aspect = north - south < (east - west) / 8 ? 1 / 4 : 1;
    holder.classList.toggle("strip", this.aspect < 1);
    this.holder = holder;
    [this.onChange, this.findFocus] = [onChange, findFocus];

    const outline = (points) => `M${points.map(([x, y]) => this.place(x, y).map((v) => v.toFixed(1))).join("L")}`;
    const shapes = (kind) => city.obstacles.filter((obstacle) => obstacle.kind === kind)
      .map((obstacle) => svg("path", { class: kind, "fill-rule": "evenodd", d: obstacle.rings_m.map((ring) => `${outline(ring)}Z`).join("") }));
    const [ground, lanes] = [svg("g"), svg("path", { class: "lane", d: city.lanes_m.map(outline).join("") })];
    for (const shape of [...shapes("foliage"), ...shapes("building")]) ground.append(shape);
    this.layer = svg("g");
    this.picture = svg("svg", {}, ground, lanes, this.layer);
    this.scaleBar = html("span", { class: "scale" });

    const button = (sign, label, factor) => {
      const control = html("button", { type: "button", "aria-label": label }, sign);
      control.onclick = () => this.zoom(factor, factor < 1 ? this.findFocus(true) : this.findFocus(false));
      return control;
    };
    const credit = html("a", { class: "credit", href: "https://www.openstreetmap.org/copyright" }, "© OpenStreetMap contributors");
    const buttons = html("div", { class: "zoom" }, button("+", "Zoom in", 0.5), button("−", "Zoom out", 2), button("⌂", "Show the whole map", Infinity));
    holder.replaceChildren(this.picture, buttons, this.scaleBar, city.from_openstreetmap ? credit : "");
    this.picture.onpointerdown = () => (this.draggedPx = 0);
    this.picture.onpointermove = (event) => this.drag(event);
    this.picture.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.show(this.home, this.fullM);
    new ResizeObserver(() => this.drawScaleBar()).observe(this.picture);
  }

  // The view's middle never leaves the map.
  show(wanted, wantedM) {
    const sizeM = Math.min(this.fullM, Math.max(LEAST_VIEW_M, wantedM));
    const centre = sizeM === this.fullM ? this.home : wanted.map((at, axis) => Math.min(2 * this.home[axis] + 10, Math.max(-10, at)));
    [this.centre, this.sizeM] = [centre, sizeM];
    this.picture.setAttribute("viewBox", `${centre[0] - sizeM / 2} ${centre[1] - (this.aspect * sizeM) / 2} ${sizeM} ${this.aspect * sizeM}`);
    this.holder.classList.toggle("zoomed", sizeM < this.fullM);
    this.drawScaleBar();
  }

  // The longest round length within a quarter of the picture's width.
  drawScaleBar() {
    const { width, height } = this.picture.getBoundingClientRect();
    const power = 10 ** Math.floor(Math.log10(this.sizeM / 4));
    const lengthM = power * [5, 2, 1].find((factor) => power * factor <= this.sizeM / 4);
    this.scaleBar.style.width = `${(lengthM / this.sizeM) * Math.min(width, height / this.aspect)}px`;
    this.scaleBar.textContent = lengthM < 1000 ? `${Number(lengthM.toPrecision(1))} m` : `${lengthM / 1000} km`;
  }

  zoom(factor, centre = this.centre) {
    this.show(centre, this.sizeM * factor);
    this.onChange();
  }

  pointAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.picture.getScreenCTM().inverse());
    return [x, y];
  }

  // What is under the pointer stays there. With the whole map in view, the page scrolls on.
  wheel(event) {
    if (event.deltaY >= 0 && this.sizeM === this.fullM) return;
    event.preventDefault();
    const notches = Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 100)));
    const factor = Math.max(LEAST_VIEW_M / this.sizeM, 1.4 ** notches);
    this.zoom(factor, this.findFocus(false) ?? this.pointAt(event).map((at, axis) => at + factor * (this.centre[axis] - at)));
  }

  drag(event) {
    if (!event.buttons || this.sizeM === this.fullM) return;
    const metresPerPx = 1 / this.picture.getScreenCTM().a;
    this.draggedPx += Math.hypot(event.movementX, event.movementY);
    this.show([this.centre[0] - event.movementX * metresPerPx, this.centre[1] - event.movementY * metresPerPx], this.sizeM);
    this.onChange(this.draggedPx > 4);
  }

  // A base station or a roadside unit is [x, y, the time at which it goes off].
  sites({ baseStations, roadsideUnits }, timeS = -Infinity) {
    const size = this.sizeM / (this.aspect < 1 ? 130 : 70);
    const named = (sites, prefix) => sites.map((site, index) => [prefix + index, ...site]);
    return [...named(baseStations, "bs"), ...named(roadsideUnits, "rsu")].flatMap(([name, xM, yM, offAtS]) => {
      const [x, y] = this.place(xM, yM), off = offAtS !== null && offAtS <= timeS;
      return [
        svg("path", { class: off ? "site off" : "site", d: name.startsWith("bs") ? `M${x},${y - size}l${size},${1.7 * size}h${-2 * size}Z` : `M${x},${y - size}l${size},${size}l${-size},${size}l${-size},${-size}Z` }),
        svg("text", { x: x + size, y: y - size / 2, "font-size": 1.5 * size }, `${name}${off ? " off" : ""}`),
      ];
    });
  }
}

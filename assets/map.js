/* Joins each Leaflet map of dashboard/panels/map_box.py to its picture, legend and pointer.
   Leaflet's own layers are too slow to recolour at thousands of units. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const AT_ONCE = { animate: false };
  const paintings = new Map();
  gp.maps = new Map();

  class PlanMap {
    constructor(map, box) {
      Object.assign(this, { map, box, name: box.dataset.map, focused: -1, pointed: -1 });
      const pane = map.getPane("overlayPane");
      this.canvas = L.DomUtil.create("canvas", "picture", pane);
      this.emphasis = L.DomUtil.create("canvas", "emphasis", pane);
      this.legend = L.DomUtil.create("div", "map-legend", box);
      this.tip = L.DomUtil.create("div", "map-tip", box);
      this.tip.hidden = true;
      map.on("zoom moveend", () => this.#drawSoon());
      map.on("move", () => this.#lead());
      map.on("mousemove", (event) => this.#hover(event.containerPoint));
      map.on("mouseout movestart", () => this.#hover(null));
      map.on("click", (event) => this.#pick(event.containerPoint));
      map.on("keypress", ({ originalEvent: key }) => {
        if (key.key === "Enter" && key.target === map.getContainer()) this.#pick(map.getSize().divideBy(2));
      });
      this.#addButtons();
      const watcher = new ResizeObserver(() => this.#fit());
      watcher.observe(box);
      map.on("unload", () => watcher.disconnect());
    }

    /* Reads the painting only once the ground is there, so one that came meanwhile is not lost. */
    async show() {
      const region = () => paintings.get(this.name)?.region ?? this.box.dataset.region;
      const ground = region() && (await gp.Ground.load(region()));
      if (!ground || ground.region !== region()) return;
      const isNew = ground !== this.picture?.ground;
      this.picture = new gp.Picture(ground, paintings.get(this.name));
      this.legend.replaceChildren(...this.picture.painting.legend.map(legendEntry));
      if (isNew) this.moved = false;
      if (isNew) this.#fit();
      this.#draw();
    }

    /* Marks a unit and its district until the next one, and brings it into sight. */
    focus(id) {
      const ground = this.picture?.ground;
      this.focused = ground?.ids.indexOf(id) ?? -1;
      if (this.focused >= 0) {
        const place = L.latLng(ground.lat[this.focused], ground.lon[this.focused]);
        if (!this.map.getBounds().contains(place)) this.map.panTo(place, AT_ONCE);
        // The card of details opens on the other side.
        this.box.dataset.focus = this.map.latLngToContainerPoint(place).x > this.map.getSize().x / 2 ? "right" : "left";
      }
      this.#drawEmphasis();
    }

    focusedCentre() {
      return this.picture?.ground.ids[this.picture.painting.centres[this.picture.districtOf(this.focused)]];
    }

    pointAt(id) {
      this.#point(this.picture?.ground.ids.indexOf(id) ?? -1);
    }

    #point(unit) {
      if (unit === this.pointed) return;
      this.pointed = unit;
      this.#drawEmphasis();
    }

    #group() {
      const group = this.box.dataset.group;
      return [...gp.maps.values()].filter((own) => own === this || (group && own.box.dataset.group === group));
    }

    #addButtons() {
      const { closer, farther, whole } = this.box.dataset;
      const zoom = L.control.zoom({ position: "topright", zoomInTitle: closer, zoomOutTitle: farther });
      const button = Object.assign(gp.element("a", "whole-region"), { href: "#", role: "button", title: whole });
      L.DomEvent.on(button, "click dblclick", (event) => {
        L.DomEvent.stop(event);
        for (const own of this.#group()) Object.assign(own, { moved: false }).#fit();
      });
      zoom.addTo(this.map).getContainer().append(button);
    }

    /* A move that is not the visitor's own. */
    #steer(move) {
      this.steered = true;
      move();
      this.steered = false;
    }

    #lead() {
      if (this.steered || !this.picture) return;
      for (const own of this.#group()) {
        own.moved = true;
        if (own !== this) own.#steer(() => own.map.setView(this.map.getCenter(), this.map.getZoom(), AT_ONCE));
      }
    }

    /* The whole region stays in sight until the visitor moves the map. */
    #fit() {
      this.#steer(() => {
        this.map.invalidateSize(AT_ONCE);
        if (!this.picture || this.moved || !this.box.offsetHeight) return;
        const padding = { paddingTopLeft: [12, 12], paddingBottomRight: [12, 34] };
        this.map.fitBounds(this.picture.ground.bounds, { ...padding, ...AT_ONCE });
      });
    }

    #frame() {
      const { map, picture } = this;
      const scale = 2 ** (map.getZoom() - picture.ground.zoom);
      const offset = picture.ground.origin.multiplyBy(scale).subtract(map.getPixelBounds().min);
      return { scale, offset, size: map.getSize(), tiled: this.box.classList.contains("tiled") };
    }

    #cleanPen(canvas, { size }) {
      const density = window.devicePixelRatio;
      Object.assign(canvas, { width: size.x * density, height: size.y * density });
      Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
      L.DomUtil.setPosition(canvas, this.map.containerPointToLayerPoint([0, 0]));
      const pen = canvas.getContext("2d");
      pen.scale(density, density);
      return pen;
    }

    #drawSoon() {
      this.due ||= requestAnimationFrame(() => this.#draw());
    }

    #draw() {
      this.due = cancelAnimationFrame(this.due);
      if (!this.picture || !this.box.offsetHeight) return;
      const frame = this.#frame();
      this.picture.draw(this.#cleanPen(this.canvas, frame), frame);
      this.#drawEmphasis();
      const { key = "", layer = "", centres } = this.picture.painting;
      Object.assign(this.box.dataset, { painted: key, layer, centres: centres.length });
    }

    #drawEmphasis() {
      if (!this.picture) return;
      const frame = this.#frame();
      const pen = this.#cleanPen(this.emphasis, frame);
      for (const unit of new Set([this.focused, this.pointed])) {
        if (unit >= 0) this.picture.drawEmphasis(pen, frame, { unit, district: this.picture.districtOf(unit) });
      }
    }

    #hover(spot) {
      const unit = spot && this.picture ? this.picture.unitAt(spot, this.#frame()) : -1;
      if (unit >= 0 && unit !== this.pointed) this.tip.replaceChildren(...describe(this.picture, unit));
      this.#point(unit);
      this.tip.hidden = unit < 0;
      if (unit < 0) return;
      const room = this.map.getSize();
      const beside = (at, size, most) => Math.max(at + 14 + size > most ? at - 14 - size : at + 14, 0);
      this.tip.style.left = `${beside(spot.x, this.tip.offsetWidth, room.x)}px`;
      this.tip.style.top = `${beside(spot.y, this.tip.offsetHeight, room.y)}px`;
    }

    #pick(spot) {
      if (this.name !== "main" || !this.picture) return;
      gp.focus(this.picture.ground.ids[this.picture.unitAt(spot, this.#frame())] ?? null);
    }
  }

  function swatch(colour) {
    const mark = gp.element("i");
    mark.style.background = colour;
    return mark;
  }

  function legendEntry({ mark, text, colours }) {
    return gp.element("span", "", gp.element("span", `mark ${mark}`, ...colours.map(swatch)), text);
  }

  function describe({ ground, painting, shares }, unit) {
    const { words, people, moved, centres, centreNames, gps, colours, palette, fills, layer } = painting;
    const [name, id] = [ground.names[unit], ground.ids[unit]];
    const lines = [gp.element("strong", "", name, " ", gp.element("small", "", name === id ? "" : id))];
    if (!words) return lines;
    const line = (...parts) => lines.push(gp.element("div", "", ...parts));
    const percent = (share) => gp.number(share, { style: "percent" });
    if (gps && centres.includes(unit)) line(`${words.gps}: ${gps[centres.indexOf(unit)]}`);
    line(`${words.people}: ${gp.number(Math.round(people[unit]))}`);
    if (moved) line(`${words.moved}: ${percent(moved[unit])}`);
    for (const { district, share } of shares[unit]) {
      const colour = (layer === "dots" ? palette : fills)[colours[district]];
      line(swatch(colour), ` ${percent(share)} → ${centreNames[district]}`);
    }
    return lines;
  }

  L.Map.addInitHook(function () {
    const box = this.getContainer().closest(".map-box");
    if (!box) return;
    this.attributionControl?.setPrefix(false);
    gp.maps.set(box.dataset.map, new PlanMap(this, box));
    this.whenReady(() => gp.maps.get(box.dataset.map).show());
  });

  dash_clientside.map = {
    paint(painting, { paint: name }) {
      paintings.set(name, painting ?? undefined);
      gp.maps.get(name)?.show();
    },
  };
})();

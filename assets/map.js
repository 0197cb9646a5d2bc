/* Joins each Leaflet map of dashboard/page/map/map_box.py to its picture, legend and pointer.
   Leaflet's own layers are too slow to recolour at thousands of units. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const AT_ONCE = { animate: false };
  const EQUATOR_METRES = 40_075_017;
  const CLOSE_UP_METRES = 3000;
  const paintings = new Map();
  gp.maps = new Map();

  class PlanMap {
    constructor(map, box) {
      Object.assign(this, { map, box, name: box.dataset.map, focused: -1, pointed: -1, clicked: [], named: [] });
      this.tiled = box.classList.contains("tiled");
      // The base map has a canvas of its own, so that another plan does not draw it again.
      const layers = { base: "base", areas: "picture areas", emphasis: "emphasis", marks: "picture marks" };
      this.canvases = {};
      for (const [layer, kind] of Object.entries(layers)) this.canvases[layer] = L.DomUtil.create("canvas", kind, map.getPane("overlayPane"));
      this.legend = L.DomUtil.create("div", "map-legend", box);
      this.credit = L.DomUtil.create("div", "map-credit", box);
      this.tip = Object.assign(L.DomUtil.create("div", "map-tip", box), { hidden: true });
      L.DomUtil.create("div", "map-sight", box);
      this.#listen();
      this.#addButtons();
      const watcher = new ResizeObserver(() => this.#fit());
      watcher.observe(box);
      map.on("unload", () => watcher.disconnect());
    }

    #listen() {
      const { map, box } = this;
      const container = map.getContainer();
      map.on("zoom moveend resize", () => this.#drawSoon());
      map.on("move", () => this.#lead());
      map.on("mousemove", (event) => this.#hover(event.containerPoint));
      map.on("mouseout movestart", () => this.#hover(null));
      map.on("click", (event) => this.#pick(event.containerPoint));
      map.on("keypress", ({ originalEvent: key }) => {
        if (key.key === "Enter" && key.target === container) this.#pick(map.getSize().divideBy(2));
      });
      // Leaflet focuses the map by script on a click, which :focus-visible may take for the keyboard.
      container.addEventListener("pointerdown", () => box.classList.add("by-pointer"));
      container.addEventListener("keyup", ({ key }) => key === "Tab" && box.classList.remove("by-pointer"));
      container.addEventListener("keydown", ({ key }) => /^(Arrow|Enter)/.test(key) && box.classList.remove("by-pointer"));
    }

    /* Reads the painting only once the ground is there, so one that came meanwhile is not lost. */
    async show() {
      const region = () => paintings.get(this.name)?.region ?? this.box.dataset.region;
      const ground = region() && (await gp.Ground.load(region()));
      if (!ground || ground.region !== region()) return;
      const before = this.picture;
      this.picture = new gp.Picture(ground, paintings.get(this.name));
      this.legend.replaceChildren(...this.picture.painting.legend.map(gp.legendEntry));
      if (ground !== before?.ground) {
        Object.assign(this, { moved: false, base: null, baseDrawn: null });
        this.credit.replaceChildren();
      }
      // Otherwise the map keeps still from plan to plan, even where the legend grows.
      const isRecast = !before?.painting.key !== !this.picture.painting.key || !before?.painting.against !== !this.picture.painting.against;
      if (isRecast || (!this.moved && !this.fitted?.equals(this.#home()))) this.#fit();
      if (this.destination) this.goTo(this.destination);
      if (this.pointed >= 0) this.tip.replaceChildren(...gp.describePlace(this.picture, this.pointed));
      this.#draw();
    }

    /* Marks a unit and its district, or a centre and its catchment, and brings it into sight. */
    focus(id) {
      const ground = this.picture?.ground;
      this.focused = ground?.ids.indexOf(id) ?? -1;
      if (this.focused >= 0) {
        this.framed = null;
        const place = L.latLng(ground.lat[this.focused], ground.lon[this.focused]);
        if (!this.map.getBounds().contains(place)) this.map.panTo(place, AT_ONCE);
        this.#makeRoomForCard(place);
      } else this.#fit();
      this.#draw();
    }

    /* The card of details opens on the far side, and the map gives way if the place would still be under it. */
    #makeRoomForCard(place) {
      const [{ x }, width] = [this.map.latLngToContainerPoint(place), this.map.getSize().x];
      const style = getComputedStyle(this.box);
      const [card, buttons] = ["--card-reach", "--buttons-reach"].map(
        (name) => parseFloat(style.getPropertyValue(name)) * parseFloat(getComputedStyle(document.documentElement).fontSize),
      );
      const [toLeftCard, toRightCard] = [x - card, width - card - buttons - x];
      this.box.dataset.focus = toLeftCard > toRightCard ? "right" : "left";
      // A practice needs room for its catchment too.
      const lack = (this.picture.ground.practices.has(this.focused) ? 100 : 16) - Math.max(toLeftCard, toRightCard);
      if (card && lack > 0) this.#steer(() => this.map.panBy([toLeftCard > toRightCard ? -lack : lack, 0], AT_ONCE));
    }

    /* Frames these places, with their surroundings. */
    goTo(ids) {
      const ground = this.picture?.ground;
      this.destination = ground ? null : ids;
      const units = ids.map((id) => ground?.ids.indexOf(id) ?? -1).filter((unit) => unit >= 0);
      if (!units.length) return;
      const places = L.latLngBounds(units.map((unit) => [ground.lat[unit], ground.lon[unit]]));
      this.#closeUp(places.extend(places.getCenter().toBounds(CLOSE_UP_METRES)));
      Object.assign(this, { moved: true, framed: places });
    }

    #closeUp(places) {
      // With room for a name above or below each.
      const padding = { paddingTopLeft: [40, 45], paddingBottomRight: [60, this.legend.offsetHeight + 50] };
      this.map.fitBounds(places, { ...padding, ...AT_ONCE });
    }

    markPlots(ids, named) {
      this.clicked = ids;
      this.named = named;
      this.#drawSoon();
    }

    focusedCentre() {
      return this.picture?.ground.ids[this.picture.painting.centres[this.picture.districtOf(this.focused)]];
    }

    pointAt(id) {
      this.#point(this.picture?.ground.ids.indexOf(id) ?? -1);
    }

    marks() {
      return new gp.Marks(this.picture, this.#frame());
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

    /* The third button shows the whole region and, pressed again, where people live. */
    #addButtons() {
      const { closer, farther, whole } = this.box.dataset;
      const zoom = L.control.zoom({ position: "topright", zoomInTitle: closer, zoomOutTitle: farther });
      this.fitButton = Object.assign(gp.element("a", "whole-region"), { href: "#", role: "button", title: whole });
      L.DomEvent.on(this.fitButton, "dblclick", L.DomEvent.stop);
      L.DomEvent.on(this.fitButton, "click", (event) => {
        L.DomEvent.stop(event);
        const showsAll = !this.#offersInhabited();
        for (const own of this.#group()) Object.assign(own, { moved: false, showsAll }).#fit();
      });
      zoom.addTo(this.map).getContainer().append(this.fitButton);
    }

    #offersInhabited() {
      const ground = this.picture?.ground;
      return Boolean(this.showsAll && !this.moved && ground && !ground.inhabited.equals(ground.bounds, 1e-3));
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
        Object.assign(own, { moved: true, framed: null });
        if (own !== this) own.#steer(() => own.map.setView(this.map.getCenter(), this.map.getZoom(), AT_ONCE));
      }
    }

    /* Where people live, with any new housing and any centre that a what-if opens beyond it. */
    #home() {
      const { ground, painting } = this.picture;
      if (this.showsAll) return ground.bounds;
      const home = L.latLngBounds(ground.inhabited.getSouthWest(), ground.inhabited.getNorthEast());
      const news = this.box.dataset.group ? [] : [...painting.housing.map(([unit]) => unit), ...(painting.against ? painting.opened : [])];
      for (const unit of news) home.extend([ground.lat[unit], ground.lon[unit]]);
      return home;
    }

    /* The map keeps its home, or the places that it went to, in sight until the visitor moves it. */
    #fit() {
      this.#steer(() => {
        this.map.invalidateSize(AT_ONCE);
        if (this.moved && this.framed && this.box.offsetHeight) this.#closeUp(this.framed);
        if (!this.picture || this.moved || !this.box.offsetHeight) return;
        this.fitted = this.#home();
        const under = Math.max(this.legend.offsetHeight + 10, 34) + (this.tiled || this.picture.ground.hasBaseMap ? 14 : 0);
        this.map.fitBounds(this.fitted, { paddingTopLeft: [12, 12], paddingBottomRight: [12, under], ...AT_ONCE });
      });
    }

    #frame() {
      const { map, picture } = this;
      const scale = 2 ** (map.getZoom() - picture.ground.zoom);
      const offset = picture.ground.origin.multiplyBy(scale).subtract(map.getPixelBounds().min);
      const metres = (EQUATOR_METRES * Math.cos((map.getCenter().lat * Math.PI) / 180)) / map.options.crs.scale(map.getZoom());
      return { scale, offset, metres, size: map.getSize() };
    }

    #cleanPen(layer, { size }) {
      const [canvas, density] = [this.canvases[layer], window.devicePixelRatio];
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
      const [frame, { ground, painting }] = [this.#frame(), this.picture];
      if (ground.hasBaseMap && !this.tiled) this.#drawBase(frame);
      this.picture.draw(this.#cleanPen("areas", frame), frame, this.focused);
      const names = this.tiled ? [] : [...(this.base?.names ?? []), ...ground.places];
      const named = this.named.map(([id, name]) => [ground.ids.indexOf(id), name]);
      this.marks().draw(this.#cleanPen("marks", frame), names, this.focused, this.clicked.map((id) => ground.ids.indexOf(id)), named);
      this.#drawEmphasis();
      this.fitButton.title = this.box.dataset[this.#offersInhabited() ? "inhabited" : "whole"];
      const { key = "", layer = "", against = "", centres } = painting;
      Object.assign(this.box.dataset, { painted: key, layer, against, centres: centres.length });
    }

    /* Draws the level at hand at once, and again when one that suits the zoom better has come. */
    #drawBase(frame) {
      const { ground } = this.picture;
      const view = JSON.stringify([frame, this.map.containerPointToLayerPoint([0, 0])]);
      if (view === this.baseDrawn) return;
      this.baseDrawn = view;
      this.base?.draw?.(this.#cleanPen("base", frame), frame);
      const take = (level) => {
        if (view !== this.baseDrawn || level === this.base) return;
        Object.assign(this, { base: level, baseDrawn: null });
        this.credit.replaceChildren(gp.mapCredit(level));
        this.#drawSoon();
      };
      gp.baseMap(ground, frame.metres).then(take, () => (this.baseDrawn = null));
    }

    #drawEmphasis() {
      if (!this.picture) return;
      const [frame, marks, { picture }] = [this.#frame(), this.marks(), this];
      const pen = this.#cleanPen("emphasis", frame);
      for (const unit of new Set([this.focused, this.pointed])) {
        if (unit < 0) continue;
        const district = picture.districtOf(unit);
        // A catchment needs no edge, which would take in only the units that mostly go there.
        const showsCatchment = unit === this.focused && picture.catchment(unit).length;
        picture.drawEmphasis(pen, frame, { unit, district: showsCatchment ? -1 : district });
        marks.drawRing(pen, showsCatchment ? unit : (picture.painting.centres[district] ?? unit));
      }
    }

    #hover(spot) {
      const unit = spot && this.picture ? this.marks().unitAt(spot) : -1;
      if (unit >= 0 && unit !== this.pointed) this.tip.replaceChildren(...gp.describePlace(this.picture, unit));
      this.#point(unit);
      this.tip.hidden = unit < 0;
      if (unit < 0) return;
      const room = this.map.getSize();
      const card = this.name === "main" && document.getElementById("site-card");
      if (card?.offsetLeft > spot.x) room.x = card.offsetLeft;
      const beside = (at, size, most) => Math.max(at + 14 + size > most ? at - 14 - size : at + 14, 0);
      this.tip.style.left = `${beside(spot.x, this.tip.offsetWidth, room.x)}px`;
      this.tip.style.top = `${beside(spot.y, this.tip.offsetHeight, room.y)}px`;
    }

    #pick(spot) {
      if (this.name !== "main" || !this.picture) return;
      // The card says the same, and would cut the tip in two.
      this.tip.hidden = true;
      gp.focus(this.picture.ground.ids[this.marks().unitAt(spot)] ?? null);
    }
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

    /* On a phone the card follows the map, perhaps below the edge of the screen. */
    revealCard(hidden) {
      if (!hidden) requestAnimationFrame(() => document.getElementById("site-card").scrollIntoView({ block: "nearest" }));
    },
  };
})();

/* One painting (dashboard/figures/paint.py) on its ground, drawn on a canvas. */
window.gp = window.gp || {};

(() => {
  const INK = "#1d2b36";
  const BORDER = "#55626d";
  const EMPTY = "#e4e6e6";
  const HIGHLIGHT = "#c8501e";
  const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';

  gp.Picture = class Picture {
    constructor(ground, painting) {
      this.ground = ground;
      this.painting = painting ?? { centres: [], unit: [], kept: [], ruledOut: [], legend: [] };
      const { centres, unit, district, share } = this.painting;
      this.shares = ground.ids.map(() => []);
      unit.forEach((own, k) => this.shares[own].push({ district: district[k], share: share[k] }));
      this.shares.forEach((parts) => parts.sort((a, b) => b.share - a.share));
      const empty = [];
      this.members = centres.map(() => []);
      this.shares.forEach((parts, own) => (this.members[parts[0]?.district] ?? empty).push(own));
      this.empty = ground.path(empty);
      this.outlines = this.members.map((units) => ground.path(units));
      this.dots = this.painting.layer === "dots" ? this.#dots() : [];
      this.movers = this.painting.layer === "movers" ? this.members.map((units) => this.#byClass(units)) : [];
    }

    /* Rounding is carried from one assignment to the next, so the dots add up to the people. */
    #dots() {
      const { palette, colours, people, peoplePerDot } = this.painting;
      const byColour = palette.map(() => []);
      let owed = 0.5;
      this.shares.forEach((parts, unit) => {
        const points = this.ground.scatter(unit, Math.ceil(people[unit] / peoplePerDot) + 2);
        let used = 0;
        for (const { district, share } of parts) {
          owed += (share * people[unit]) / peoplePerDot;
          for (; owed >= 1 && used < points.length; owed--) byColour[colours[district]].push(points[used++]);
        }
      });
      return byColour;
    }

    #byClass(units) {
      const { moverFills, moverClass } = this.painting;
      return moverFills.map((_, kind) => this.ground.path(units.filter((unit) => moverClass[unit] === kind)));
    }

    /* `frame` has the canvas's size, and the `scale` and `offset` from flat coordinates to pixels. */
    draw(pen, frame) {
      this.#inFlat(pen, frame, () => this.#drawDistricts(pen, frame.scale));
      this.#drawDots(pen, frame);
      this.#drawPlaces(pen, frame, this.#drawSites(pen, frame));
    }

    /* A dark edge around a district, and around one of its units. */
    drawEmphasis(pen, frame, { unit, district }) {
      const paths = [this.outlines[district], unit >= 0 && this.ground.path([unit])];
      this.#inFlat(pen, frame, () => {
        pen.strokeStyle = INK;
        paths.forEach((path, isUnit) => {
          if (!path) return;
          pen.lineWidth = (isUnit ? 2 : 6) / frame.scale;
          pen.stroke(path);
          pen.globalCompositeOperation = "destination-out";
          if (!isUnit) pen.fill(path);
          pen.globalCompositeOperation = "source-over";
        });
      });
      const marked = this.painting.centres[district] ?? unit;
      if (marked >= 0) ring(pen, pixel(this.ground.points[marked], frame), radius(frame) + 3, INK, 2);
    }

    #inFlat(pen, { scale, offset }, draw) {
      pen.save();
      pen.transform(scale, 0, 0, scale, offset.x, offset.y);
      pen.lineJoin = "bevel";
      pen.fillStyle = EMPTY;
      draw();
      pen.restore();
    }

    /* Stroking a district's units and then filling them leaves only its outer border. */
    #drawDistricts(pen, scale) {
      const { layer, fills, colours, moverFills } = this.painting;
      pen.fill(this.empty);
      pen.strokeStyle = layer === "districts" ? BORDER : "#98a2ab";
      pen.lineWidth = (this.outlines.length > 400 && scale < 3 ? 1 : 2) / scale;
      this.outlines.forEach((outline, district) => {
        pen.stroke(outline);
        pen.fillStyle = layer === "districts" ? fills[colours[district]] : "#fff";
        pen.fill(outline);
        this.movers[district]?.forEach((path, kind) => {
          pen.fillStyle = moverFills[kind];
          pen.fill(path);
        });
      });
    }

    #drawDots(pen, { scale, offset, size }) {
      const width = Math.min(Math.max(3.2 * scale ** 0.7, 1.6), 7) * (this.shares.length > 3000 ? 0.6 : 1);
      this.dots.forEach((points, colour) => {
        pen.fillStyle = this.painting.palette[colour];
        for (const point of points) {
          const [x, y] = [point.x * scale + offset.x, point.y * scale + offset.y];
          if (x < 0 || y < 0 || x > size.x || y > size.y) continue;
          pen.beginPath();
          pen.arc(x, y, width / 2, 0, 2 * Math.PI);
          pen.fill();
        }
      });
    }

    /* A centre too close to a labelled one is a plain dot until the map is zoomed in. */
    #drawSites(pen, frame) {
      const { centres, gps, kept, ruledOut, opened = [], closed = [] } = this.painting;
      const at = (unit) => pixel(this.ground.points[unit], frame);
      const [size, labelled, seen] = [radius(frame), [], L.bounds([-9, -9], frame.size.add([9, 9]))];
      for (const unit of this.ground.bare) disc(pen, at(unit), 2.5, "#fff", BORDER);
      for (const unit of closed) cross(pen, at(unit), 4, INK);
      const spots = centres.map(at);
      // Where labels would cover much of the map, they keep further apart.
      const isCrowded = spots.length * (2 * size) ** 2 > (1000 * frame.scale) ** 2 / 8;
      const spacing = isCrowded ? 4 : 1.7;
      spots.forEach((point, district) => {
        if (!seen.contains(point)) return;
        if (labelled.every((other) => other.point.distanceTo(point) > spacing * size)) {
          labelled.push({ point, district });
        } else disc(pen, point, 1.5, opened.includes(centres[district]) ? INK : "#fff", INK);
      });
      pen.font = `600 ${Math.round(1.35 * size)}px ${FONT}`;
      pen.textAlign = "center";
      pen.textBaseline = "middle";
      for (const { point, district } of labelled) {
        const isNew = opened.includes(centres[district]);
        disc(pen, point, size, isNew ? INK : "#fff", INK);
        pen.fillStyle = isNew ? "#fff" : INK;
        pen.fillText(gps?.[district] ?? "", point.x, point.y + 0.5, 1.7 * size);
      }
      for (const unit of kept) ring(pen, at(unit), size + 2, HIGHLIGHT, 2.5);
      for (const unit of ruledOut) cross(pen, at(unit), size - 1, HIGHLIGHT);
      return labelled.map(({ point }) => L.bounds(point.subtract([size, size]), point.add([size, size])));
    }

    /* A name goes in the nearest gap between the centres, or is left out. */
    #drawPlaces(pen, frame, taken) {
      if (frame.tiled) return;
      const height = Math.round(radius(frame) + 4);
      const [names, seen] = [[], L.bounds([0, 0], frame.size)];
      pen.font = `600 ${height}px ${FONT}`;
      pen.lineJoin = "round";
      for (const { name, point } of this.ground.places) {
        const half = L.point(pen.measureText(name).width / 2, height / 2 - 1);
        const boxAt = (shift) => {
          const middle = pixel(point, frame).add(shift);
          return L.bounds(middle.subtract(half), middle.add(half));
        };
        const isFree = (own) => seen.contains(own) && !taken.some((other) => other.intersects(own));
        const box = SHIFTS.map(boxAt).find(isFree);
        if (!box || names.some((other) => other.intersects(box))) continue;
        names.push(L.bounds(box.min.subtract([30, 30]), box.max.add([30, 30])));
        const { x, y } = box.getCenter();
        Object.assign(pen, { strokeStyle: "rgba(255,255,255,.8)", lineWidth: 3, fillStyle: INK });
        pen.strokeText(name, x, y);
        pen.fillText(name, x, y);
      }
    }

    /* The site marker under a pixel, or else the unit there; -1 for none. */
    unitAt(spot, frame) {
      const { centres, ruledOut } = this.painting;
      const distance = (unit) => pixel(this.ground.points[unit], frame).distanceTo(spot);
      const near = [...centres, ...ruledOut, ...this.ground.bare].filter((unit) => distance(unit) <= radius(frame));
      near.sort((a, b) => distance(a) - distance(b));
      return near[0] ?? this.ground.unitAt(spot.subtract(frame.offset).divideBy(frame.scale));
    }

    districtOf(unit) {
      const own = this.painting.centres.indexOf(unit);
      return own >= 0 ? own : (this.shares[unit]?.[0]?.district ?? -1);
    }
  };

  const SHIFTS = [0, -5, 5, -10, 10, -15, 15, -20, 20].flatMap((y) => [0, -12, 12].map((x) => [x, y]));
  const pixel = (point, { scale, offset }) => point.multiplyBy(scale).add(offset);
  const radius = ({ scale }) => Math.min(Math.max(4 + 4.5 * scale, 6), 10);

  function ring(pen, { x, y }, size, colour, width) {
    pen.beginPath();
    pen.arc(x, y, size, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.stroke();
  }

  function disc(pen, point, size, fill, edge) {
    ring(pen, point, size, edge, 2);
    pen.fillStyle = fill;
    pen.fill();
  }

  function cross(pen, { x, y }, size, colour) {
    const path = new Path2D(`M${x - size} ${y - size}l${2 * size} ${2 * size}m0 ${-2 * size}l${-2 * size} ${2 * size}`);
    for (const [strokeStyle, lineWidth] of [["#fff", 4.5], [colour, 2.2]]) {
      Object.assign(pen, { strokeStyle, lineWidth });
      pen.stroke(path);
    }
  }
})();

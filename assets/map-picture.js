/* The areas of one painting (dashboard/charts/paint.py) on its ground, drawn on a canvas. */
window.gp = window.gp || {};

(() => {
  const INK = "#1d2b36";
  const BORDER = "#55626d";
  const EMPTY = "#e4e6e6";
  // How much of the colour is taken from ground that a what-if leaves as it is.
  const VEIL = 0.72;
  const NO_PLAN = { centres: [], unit: [], kept: [], ruledOut: [], opened: [], closed: [], former: [], assigned: [], growing: [], housing: [], restaffed: [], branches: [], plots: [], legend: [] };

  gp.Picture = class Picture {
    constructor(ground, painting) {
      this.ground = ground;
      this.painting = painting ?? NO_PLAN;
      const { centres, unit, district, share, layer, faded, growing } = this.painting;
      this.shares = ground.ids.map(() => []);
      unit.forEach((own, k) => this.shares[own].push({ district: district[k], share: share[k] }));
      this.shares.forEach((parts) => parts.sort((a, b) => b.share - a.share));
      const empty = [];
      this.members = centres.map(() => []);
      this.shares.forEach((parts, own) => (this.members[parts[0]?.district] ?? empty).push(own));
      this.empty = ground.path(empty);
      this.outlines = this.members.map((units) => ground.path(units));
      this.dots = layer === "dots" ? this.#dots() : [];
      this.shades = this.painting.shade ? this.members.map((units) => this.#byClass(units)) : [];
      this.faded = faded && ground.path(faded);
      this.elsewhere = ground.elsewhere.length ? ground.path(ground.elsewhere) : null;
      this.growing = growing.length ? ground.path(growing) : null;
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
      const { shadeFills, shade } = this.painting;
      return shadeFills.map((_, kind) => this.ground.path(units.filter((unit) => shade[unit] === kind)));
    }

    /* The units whose people go to a site, with their shares. For one that closes, those who went there. */
    catchment(site) {
      const { centres, unit, district, share, former } = this.painting;
      const own = centres.indexOf(site);
      if (own < 0) return former.filter(([centre]) => centre === site).map(([, ...part]) => part);
      return unit.flatMap((each, k) => (district[k] === own ? [[each, share[k]]] : []));
    }

    /* `frame` has the canvas's size, and the `scale` and `offset` from flat coordinates to pixels.
       Where the `focused` unit is a centre, its catchment takes the place of the layer. */
    draw(pen, frame, focused) {
      const catchment = this.catchment(focused);
      this.#inFlat(pen, frame, () => this.#drawDistricts(pen, frame.scale, catchment.length ? "plain" : this.painting.layer));
      if (!catchment.length) this.#drawDots(pen, frame);
      this.#inFlat(pen, frame, () => {
        if (catchment.length) this.#drawCatchment(pen, frame.scale, catchment);
        else if (this.faded) veil(pen, this.faded);
        if (this.elsewhere) hatch(pen, frame.scale, this.elsewhere, "M2.3 3h1.4M3 2.3v1.4");
        if (this.growing) hatch(pen, frame.scale, this.growing, "M-1 7L7-1M-1 1L1-1M5 7L7 5");
      });
    }

    /* A dark edge around a district, and around one of its units. Either may be -1. */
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
    #drawDistricts(pen, scale, layer) {
      const { fills, colours, shadeFills } = this.painting;
      pen.fill(this.empty);
      pen.strokeStyle = layer === "districts" ? BORDER : "#98a2ab";
      pen.lineWidth = (this.outlines.length > 400 && scale < 3 ? 1 : 2) / scale;
      this.outlines.forEach((outline, district) => {
        pen.stroke(outline);
        pen.fillStyle = layer === "districts" ? fills[colours[district]] : "#fff";
        pen.fill(outline);
        if (!this.painting.shade || layer === "plain") return;
        this.shades[district].forEach((path, kind) => {
          pen.fillStyle = shadeFills[kind];
          pen.fill(path);
        });
      });
    }

    #drawCatchment(pen, scale, parts) {
      const { fills, edges } = this.painting.catchment;
      const kindOf = (share) => edges.filter((edge) => share > edge).length;
      pen.lineWidth = 0.5 / scale;
      fills.forEach((fill, kind) => {
        const path = this.ground.path(parts.filter(([, share]) => kindOf(share) === kind).map(([unit]) => unit));
        pen.fillStyle = pen.strokeStyle = fill;
        pen.fill(path);
        pen.stroke(path);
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

    districtOf(unit) {
      const practice = this.painting.branches.find(([site]) => site === unit)?.[1];
      const own = this.painting.centres.indexOf(practice ?? unit);
      return own >= 0 ? own : (this.shares[unit]?.[0]?.district ?? -1);
    }
  };

  /* Whitens only what is drawn already. */
  function veil(pen, path) {
    pen.save();
    Object.assign(pen, { globalCompositeOperation: "source-atop", fillStyle: `rgba(255,255,255,${VEIL})` });
    pen.fill(path);
    pen.restore();
  }

  /* A pattern of the same size at every zoom, which leave the colour beneath in sight. */
  function hatch(pen, scale, path, motif) {
    const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
    const tilePen = Object.assign(tile.getContext("2d"), { strokeStyle: INK, lineWidth: 0.8 });
    tilePen.stroke(new Path2D(motif));
    const stripes = pen.createPattern(tile, "repeat");
    stripes.setTransform(new DOMMatrix().scale(1 / scale));
    pen.fillStyle = stripes;
    pen.fill(path);
  }
})();

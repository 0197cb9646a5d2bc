// @ts-check
/* What stands on a painting's areas: its centres and branches, what has been set on single sites, and names. */
window.gp = window.gp || {};

(() => {
  const INK = "#1d2b36";
  const BORDER = "#55626d";
  const THREAD = "rgba(29,43,54,.45)";
  const HIGHLIGHT = "#c8501e";
  const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';
  // Up to so many of a kind are shown large. More would hide the map.
  const FEW = 12;
  const MOST_CROWDING = 0.5;
  const MOST_NAMES_TRIED = 400;
  // By kind of name: weight, size against a centre's number, and the room kept free around it.
  const LETTERING = {
    city: [700, 1.15, 30],
    town: [700, 1.05, 30],
    suburb: [600, 1, 30],
    neighbourhood: [500, 0.92, 24],
    street: [400, 0.85, 10],
  };
  const SHIFTS = [0, -5, 5, -10, 10, -15, 15, -20, 20].flatMap((y) => [0, -12, 12].map((x) => L.point(x, y)));

  /* `frame` is as for gp.Picture. */
  gp.Marks = class Marks {
    constructor({ ground, painting }, frame) {
      this.ground = ground;
      this.painting = painting;
      this.frame = frame;
      this.size = Math.min(Math.max(4 + 4.5 * frame.scale, 6), 10);
      this.inSight = L.bounds([-9, -9], frame.size.add([9, 9]));
      /** @type {L.Bounds[]} */
      this.taken = [];
    }

    pixel(point) {
      return point.multiplyBy(this.frame.scale).add(this.frame.offset);
    }

    /* Where a site's mark is. The cross of a centre that closes steps aside for one that opens next door. */
    at(unit) {
      const point = this.pixel(this.ground.points[unit]).add([2.2 * this.size * (this.ground.aside.get(unit) ?? 0), 0]);
      const { opened, closed } = this.painting;
      if (Math.max(opened.length, closed.length) > FEW || !closed.includes(unit)) return point;
      const room = 2 * this.size + 5;
      const other = opened.map((site) => this.at(site)).find((own) => own.distanceTo(point) < room);
      if (!other) return point;
      const way = Math.atan2(point.y - other.y, point.x - other.x);
      return other.add([room * Math.cos(way), room * Math.sin(way)]);
    }

    /* The site marker under a pixel, or else the unit there; -1 for none. */
    unitAt(spot) {
      const { centres, ruledOut, closed, plots, branches } = this.painting;
      const distance = (unit) => this.at(unit).distanceTo(spot);
      const near = [...centres, ...ruledOut, ...closed, ...plots, ...branches.map(([site]) => site), ...this.ground.bare].filter((unit) => distance(unit) <= this.size);
      near.sort((a, b) => distance(a) - distance(b));
      return near[0] ?? this.ground.unitAt(spot.subtract(this.frame.offset).divideBy(this.frame.scale));
    }

    draw(pen, names, focused, clicked, named = []) {
      const { centres, ruledOut, closed, assigned, plots, branches } = this.painting;
      Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
      const marked = new Set([...centres, ...closed, ...branches.map(([site]) => site)]);
      for (const unit of this.ground.bare) if (!marked.has(unit)) disc(pen, this.at(unit), 2.5, "#fff", BORDER);
      this.#drawBranches(pen, focused);
      for (const unit of [...plots, ...clicked]) {
        if (unit >= 0 && !marked.has(unit)) diamond(pen, this.#take(this.at(unit)), this.size - 1);
      }
      for (const [unit, site] of assigned) tie(pen, this.at(unit), this.at(site));
      if (closed.length > FEW) for (const unit of closed) cross(pen, this.at(unit), 3, INK);
      this.#drawCentres(pen, focused);
      for (const unit of ruledOut) if (!marked.has(unit)) cross(pen, this.#take(this.at(unit)), this.size - 2, HIGHLIGHT);
      if (closed.length <= FEW) {
        for (const unit of closed) cross(pen, this.#take(this.at(unit), this.size + 2), this.size - 1, INK, 3.2);
      }
      // A place has one tag, with its name before what changes there.
      const tags = new Map();
      for (const [unit, text] of [...[...new Map(named)].slice(0, FEW), ...this.painting.housing, ...this.painting.restaffed.slice(0, 2 * FEW)]) {
        if (unit >= 0) tags.set(unit, tags.has(unit) ? `${tags.get(unit)} ${text}` : text);
      }
      this.#drawTags(pen, tags);
      this.#drawNames(pen, names);
    }

    drawRing(pen, unit) {
      ring(pen, this.at(unit), this.size + 3, INK, 2);
    }

    #take(point, size = this.size) {
      this.taken.push(around(point, L.point(size, size)));
      return point;
    }

    /* A small square, on a thread from its practice. */
    #drawBranches(pen, focused) {
      const { branches } = this.painting;
      const chosen = branches.find(([site]) => site === focused)?.[1] ?? focused;
      for (const [site, practice] of branches) {
        const [from, to] = [this.at(practice), this.at(site)];
        Object.assign(pen, practice === chosen ? { strokeStyle: INK, lineWidth: 2 } : { strokeStyle: THREAD, lineWidth: 0.8 });
        pen.stroke(new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`));
      }
      Object.assign(pen, { strokeStyle: INK, lineWidth: 1.2, fillStyle: "#fff" });
      for (const [site] of branches) {
        const half = this.size / 2.6;
        const { x, y } = this.#take(this.at(site), half);
        pen.fillRect(x - half, y - half, 2 * half, 2 * half);
        pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
      }
    }

    /* A centre too close to a larger, labelled one is a plain dot until the map is zoomed in. */
    #drawCentres(pen, focused) {
      const { centres, gps } = this.painting;
      const [opened, kept] = [new Set(this.painting.opened), new Set(this.painting.kept)];
      const sites = centres.map((unit, district) => {
        const [isNew, isKept] = [opened.has(unit), kept.has(unit)];
        const [isLarge, isRinged] = [isNew && opened.size <= FEW, isKept && kept.size <= FEW];
        const look = { fill: isNew ? INK : "#fff", edge: isKept ? HIGHLIGHT : INK, size: this.size + (isLarge ? 3 : 0) };
        const text = gps[district] ? gp.number(gps[district], { maximumFractionDigits: gps[district] < 10 ? 1 : 0 }) : "";
        return { point: this.at(unit), staff: gps[district] ?? 0, text, isNew, isLarge, isRinged, leads: isLarge || isRinged || unit === focused, ...look };
      });
      const labelled = [];
      const shown = sites.filter(({ point }) => this.inSight.contains(point)).sort((a, b) => b.leads - a.leads || b.staff - a.staff);
      // Where labels would cover much of the ground between them, or a catchment, they keep further apart.
      const isCrowded = centres.includes(focused) || crowding(shown, 3 * this.size) > MOST_CROWDING;
      const spacing = (isCrowded ? 3.4 : 2) * this.size;
      for (const site of shown) {
        if (site.leads || labelled.every(({ point }) => point.distanceTo(site.point) > spacing)) labelled.push(site);
        else disc(pen, site.point, 1.5, site.fill, site.edge);
      }
      for (const { point, text, size, fill, edge, isNew, isLarge, isRinged } of labelled.reverse()) {
        if (isLarge) ring(pen, point, size + 1, "#fff", 4);
        disc(pen, this.#take(point, size), size, fill, edge);
        if (isRinged) ring(pen, point, size + 1.5, HIGHLIGHT, 2.5);
        pen.font = `600 ${Math.round((text.length > 2 ? 1.2 : 1.35) * size)}px ${FONT}`;
        pen.fillStyle = isNew ? "#fff" : INK;
        pen.fillText(text, point.x, point.y + 0.5, 1.7 * size);
      }
    }

    /* A tag above the place, or below it where that covers less. Tags never cover each other. */
    #drawTags(pen, labels) {
      const tags = [];
      pen.font = `700 ${Math.round(this.size + 5)}px ${FONT}`;
      for (const [unit, label] of labels) {
        const [point, half] = [this.at(unit), L.point(pen.measureText(label).width / 2 + 5, this.size / 2 + 6)];
        const covered = (box) => this.taken.filter((other) => other.intersects(box)).length;
        // A long name slides sideways to stay on the map.
        const slide = this.inSight.contains(point) ? Math.max(half.x - point.x, 0) + Math.min(this.frame.size.x - half.x - point.x, 0) : 0;
        const [box] = [-1, 1]
          .map((side) => around(point.add([slide, side * (this.size + half.y + 6)]), half))
          .filter((own) => !tags.some((other) => other.intersects(own)))
          .sort((a, b) => covered(a) - covered(b));
        if (!box) continue;
        tags.push(box);
        const { x, y } = box.getCenter();
        Object.assign(pen, { fillStyle: "#ffe9a8", strokeStyle: INK, lineWidth: 1 });
        pen.stroke(new Path2D(`M${point.x} ${y}V${point.y + Math.sign(y - point.y) * 2}`));
        pen.beginPath();
        pen.roundRect(x - half.x, y - half.y, 2 * half.x, 2 * half.y, 4);
        pen.fill();
        pen.stroke();
        pen.fillStyle = INK;
        pen.fillText(label, x, y + 0.5);
      }
      this.taken.push(...tags);
    }

    /* A place's name goes in the nearest gap between the centres, and a street's along it, or it is left out. */
    #drawNames(pen, names) {
      /** @type {L.Bounds[]} */
      const written = [];
      const page = L.bounds([0, 0], this.frame.size);
      const isFree = (box) => page.contains(box) && !this.taken.some((other) => other.intersects(box));
      const inSight = names.filter(({ point }) => page.contains(this.pixel(point)));
      for (const { name, kind, point, angle } of inSight.slice(0, MOST_NAMES_TRIED)) {
        const middle = this.pixel(point);
        if (written.some((other) => other.contains(middle))) continue;
        const [weight, scale, room] = LETTERING[kind];
        const height = Math.max(Math.round(scale * (this.size + 4)), 10);
        pen.font = `${weight} ${height}px ${FONT}`;
        const half = turned(pen.measureText(name).width / 2, height / 2 - 1, angle);
        const shift = SHIFTS.slice(0, kind === "street" ? 1 : undefined).find((own) => isFree(around(middle.add(own), half)));
        const box = shift && around(middle.add(shift), half);
        if (!box || written.some((other) => other.intersects(box))) continue;
        written.push(around(box.getCenter(), half.add([room, room])));
        write(pen, name, box.getCenter(), angle);
      }
    }
  };

  /* The share of the sites that have another so near. */
  function crowding(sites, reach) {
    const hasNeighbour = (site) => sites.some((other) => other !== site && other.point.distanceTo(site.point) < reach);
    return sites.filter(hasNeighbour).length / sites.length;
  }

  const around = (point, half) => L.bounds(point.subtract(half), point.add(half));

  /* Half the size of the upright box that holds a turned one. */
  function turned(x, y, angle) {
    const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    return L.point(x * cos + y * sin, x * sin + y * cos);
  }

  function write(pen, text, { x, y }, angle) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(-angle);
    Object.assign(pen, { strokeStyle: "rgba(255,255,255,.8)", lineWidth: 3, fillStyle: INK });
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
  }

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

  function outlined(pen, path, colour, width) {
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: width + 2.5 });
    pen.stroke(path);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.stroke(path);
  }

  function cross(pen, { x, y }, size, colour, width = 2) {
    const path = new Path2D(`M${x - size} ${y - size}l${2 * size} ${2 * size}m0 ${-2 * size}l${-2 * size} ${2 * size}`);
    outlined(pen, path, colour, width);
  }

  function diamond(pen, { x, y }, size) {
    const path = new Path2D(`M${x} ${y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`);
    outlined(pen, path, HIGHLIGHT, 2);
    pen.fillStyle = "#fff";
    pen.fill(path);
  }

  function tie(pen, from, to) {
    outlined(pen, new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`), HIGHLIGHT, 2);
    disc(pen, from, 2.5, HIGHLIGHT, "#fff");
  }
})();

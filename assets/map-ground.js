/* A region's shapes, fetched once, in flat coordinates in which the inhabited part is 1,000 wide. */
window.gp = window.gp || {};

gp.Ground = class Ground {
  static #loaded = new Map();

  static load(region) {
    if (!Ground.#loaded.has(region)) {
      const ground = fetch(gp.path(`ground/${encodeURIComponent(region)}`))
        .then((response) => response.json())
        .then((shapes) => new Ground(region, shapes));
      ground.catch(() => Ground.#loaded.delete(region));
      Ground.#loaded.set(region, ground);
    }
    return Ground.#loaded.get(region);
  }

  constructor(region, { ids, names, lon, lat, rings, places, inhabited, practices, elsewhere, hasBaseMap }) {
    Object.assign(this, { region, ids, names, lon, lat, elsewhere, hasBaseMap, practices: new Set(practices) });
    const [west, south, east, north] = inhabited;
    this.inhabited = L.latLngBounds([south, west], [north, east]);
    this.bounds = L.latLngBounds(lon.map((x, unit) => [lat[unit], x]));
    for (const ring of rings.flat()) {
      for (let k = 0; k < ring.length; k += 2) this.bounds.extend([ring[k + 1], ring[k]]);
    }
    // Canvases keep only seven digits, so coordinates start at the region's own corner.
    const crs = L.CRS.EPSG3857;
    const corner = crs.latLngToPoint(this.inhabited.getNorthWest(), 0);
    const size = crs.latLngToPoint(this.inhabited.getSouthEast(), 0).subtract(corner);
    this.zoom = Math.log2(1000 / Math.max(size.x, size.y, 1e-4));
    this.origin = crs.latLngToPoint(this.inhabited.getNorthWest(), this.zoom);
    this.points = lon.map((x, unit) => this.flat(x, lat[unit]));
    this.places = places.map(([name, x, y]) => ({ name, kind: "suburb", point: this.flat(x, y), angle: 0 }));
    this.rings = rings.map((unitRings) => unitRings.map((ring) => this.#flatRing(ring)));
    this.boxes = this.rings.map((unitRings) => unitRings.length && L.bounds(unitRings.flat()));
    this.bare = ids.map((_, unit) => unit).filter((unit) => !this.boxes[unit]);
    this.scattered = ids.map(() => []);
    this.aside = this.#aside();
  }

  /* Practices in one building stand side by side: how many markers' widths each is from its point. */
  #aside() {
    const [bySpot, aside] = [new Map(), new Map()];
    for (const unit of this.bare) {
      const spot = `${this.lon[unit]} ${this.lat[unit]}`;
      bySpot.set(spot, [...(bySpot.get(spot) ?? []), unit]);
    }
    for (const units of bySpot.values()) units.forEach((unit, k) => aside.set(unit, k - (units.length - 1) / 2));
    return aside;
  }

  flat(lon, lat) {
    return L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), this.zoom).subtract(this.origin);
  }

  #flatRing(ring) {
    return Array.from({ length: ring.length / 2 }, (_, k) => this.flat(ring[2 * k], ring[2 * k + 1]));
  }

  path(units) {
    const path = new Path2D();
    for (const unit of units) {
      for (const ring of this.rings[unit]) {
        ring.forEach(({ x, y }, k) => (k ? path.lineTo(x, y) : path.moveTo(x, y)));
        path.closePath();
      }
    }
    return path;
  }

  holds(unit, point) {
    let inside = false;
    for (const ring of this.rings[unit]) {
      let a = ring.at(-1);
      for (const b of ring) {
        const crosses = a.y > point.y !== b.y > point.y;
        if (crosses && point.x < a.x + ((point.y - a.y) / (b.y - a.y)) * (b.x - a.x)) inside = !inside;
        a = b;
      }
    }
    return inside;
  }

  unitAt(point) {
    return this.boxes.findIndex((box, unit) => box && box.contains(point) && this.holds(unit, point));
  }

  /* At least `count` points spread evenly over a unit, the same in every browser (the R2 sequence). */
  scatter(unit, count) {
    const found = this.scattered[unit];
    const box = this.boxes[unit];
    if (found.length >= count) return found;
    found.length = 0;
    for (let k = 97 * unit; box && found.length < count && k < 97 * unit + 200 * count; k++) {
      const share = L.point((k * 0.7548776662) % 1, (k * 0.569840291) % 1);
      const point = box.min.add(box.getSize().scaleBy(share));
      if (this.holds(unit, point)) found.push(point);
    }
    while (found.length < count) found.push(this.points[unit]);
    return found;
  }
};

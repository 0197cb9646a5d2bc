// @ts-check
/* A region's own streets, railways, water and names (solver/region/base_map.py).
   Each level of detail is fetched once, when a map first comes close enough to need it. */
window.gp = window.gp || {};

(() => {
  const WATER = "#b5d6ec";
  // From the bottom to the top: colour, width in pixels, and any dashes. The districts' colours multiply these.
  const LINES = {
    shore: ["#9dbfd6", 1],
    river: ["#a5c6dd", 1.4],
    minor: ["#d5d8db", 0.7],
    rail: ["#8f979e", 1, [5, 3]],
    main: ["#bcc1c6", 1.2],
    motorway: ["#a9afb6", 2],
  };
  const WIDER_UNDER_METRES = 6;
  const levels = new Map();

  class Level {
    constructor(ground, { water, lines, labels, steps, levels, credit }) {
      Object.assign(this, { levels, credit });
      const trace = (path) => {
        const points = [];
        for (let [k, x, y] = [0, 0, 0]; k < path.length; k += 2) {
          x += path[k];
          y += path[k + 1];
          points.push(ground.flat(x / steps, y / steps));
        }
        return points;
      };
      const piece = (paths) => {
        const traced = paths.map(trace);
        return { box: L.bounds(traced[0]), paths: traced.map((points) => Float32Array.from(points.flatMap(({ x, y }) => [x, y]))) };
      };
      this.water = water.filter((rings) => rings.length).map(piece);
      this.lines = Object.entries(LINES).map(([kind, style]) => ({ style, pieces: (lines[kind] ?? []).map((path) => piece([path])) }));
      this.names = labels.map(([name, kind, x, y, degrees]) => {
        return { name, kind, point: ground.flat(x / steps, y / steps), angle: (degrees * Math.PI) / 180 };
      });
    }

    draw(pen, { scale, offset, size, metres }) {
      const inSight = L.bounds(offset.divideBy(-scale), size.subtract(offset).divideBy(scale));
      const follow = ({ box, paths }) => {
        if (!inSight.intersects(box)) return;
        for (const path of paths) {
          pen.moveTo(path[0] * scale + offset.x, path[1] * scale + offset.y);
          for (let k = 2; k < path.length; k += 2) pen.lineTo(path[k] * scale + offset.x, path[k + 1] * scale + offset.y);
        }
      };
      Object.assign(pen, { fillStyle: WATER, lineJoin: "bevel" });
      for (const piece of this.water) {
        pen.beginPath();
        follow(piece);
        pen.fill("evenodd");
      }
      for (const { style, pieces } of this.lines) {
        const [colour, width, dashes] = style;
        // A station's many tracks would run together if they widened too.
        const isWide = metres < WIDER_UNDER_METRES && !dashes;
        Object.assign(pen, { strokeStyle: colour, lineWidth: Number(width) * (isWide ? 2 : 1) });
        pen.setLineDash(dashes ?? []);
        pen.beginPath();
        pieces.forEach(follow);
        pen.stroke();
      }
    }
  }

  function load(ground, level) {
    const path = `base-map/${encodeURIComponent(ground.region)}/${level}`;
    if (!levels.has(path)) {
      const loading = fetch(gp.path(path))
        .then((response) => response.json())
        .then((content) => (content.fault ? content : new Level(ground, content)));
      loading.catch(() => levels.delete(path));
      levels.set(path, loading);
    }
    return levels.get(path);
  }

  /* The level for so many metres a pixel, or `{fault}`. It fails while the server is away. */
  gp.baseMap = async (ground, metres) => {
    const coarsest = await load(ground, 0);
    if (coarsest.fault) return coarsest;
    const level = coarsest.levels.findIndex((least) => metres >= least);
    return load(ground, level < 0 ? coarsest.levels.length - 1 : level);
  };
})();

// @ts-check
/* The scale of a weight's slider. The criteria differ so much in size that an even scale would crowd
   the whole trade-off into one end, so each plan that the weight can choose gets an equal stretch. */
window.gp = window.gp || {};

(() => {
  const AIMS = ["compactness", "income_equity", "similarity"];
  // How far the slider reaches past the weight at which its last plan takes over. It always reaches 1,
  // since an unfinished front has yet to show what a higher weight can do.
  const BEYOND = 4;

  /* The weights at which the best plan changes, as this one rises from 0 and the others stay. */
  function takeovers(criteria, weights, aim) {
    const own = AIMS.indexOf(aim);
    const rest = (row) => AIMS.reduce((sum, other, k) => sum + (k === own ? 0 : (weights[other] ?? 0) * row[k]), 0);
    const lines = criteria.map((row) => ({ level: rest(row), slope: row[own] }));
    const found = [];
    let best = lines.sort((a, b) => a.level - b.level || a.slope - b.slope)[0];
    while (best) {
      const { level, slope } = best;
      const flatter = lines.filter((line) => line.slope < slope - 1e-9);
      const [next] = flatter
        .map((line) => ({ line, at: (line.level - level) / (slope - line.slope) }))
        .sort((a, b) => a.at - b.at || a.line.slope - b.line.slope);
      if (next && next.at > (found.at(-1) ?? 0)) found.push(next.at);
      best = next?.line;
    }
    return found;
  }

  /* `criteria` has a row for each known plan. Positions run from 0 to 1. */
  gp.weightScale = (criteria, weights, aim) => {
    const inner = takeovers(criteria, weights, aim);
    const knots = [0, ...inner, Math.max(BEYOND * (inner.at(-1) ?? 0), 1)];
    const stretches = knots.length - 1;

    function position(weight) {
      const k = knots.findIndex((knot) => knot > weight) - 1;
      if (k < 0) return 1;
      const [low, high] = [knots[k], knots[k + 1]];
      return (k + (low ? Math.log(weight / low) / Math.log(high / low) : weight / high)) / stretches;
    }

    function weight(place) {
      const k = Math.min(Math.floor(place * stretches), stretches - 1);
      const [low, high, part] = [knots[k], knots[k + 1], place * stretches - k];
      const exact = low ? low * (high / low) ** part : part * high;
      // As few digits as leave the slider where it was put.
      const rounded = [2, 3, 4].map((digits) => Number(exact.toPrecision(digits)));
      return rounded.find((short) => Math.abs(position(short) - place) < 0.005) ?? exact;
    }

    return { position, weight };
  };
})();

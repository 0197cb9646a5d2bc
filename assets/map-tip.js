// @ts-check
/* A map's words: its legend, its credit, and the tooltip of a place. */
window.gp = window.gp || {};

(() => {
  const MOST_CENTRES = 4;
  const percent = (share) => gp.number(share, { style: "percent" });
  const line = (...parts) => gp.element("div", "", ...parts);

  function swatch(colour) {
    const mark = gp.element("i");
    mark.style.background = colour;
    return mark;
  }

  gp.legendEntry = ({ heading, mark, text, colours, labels }) => {
    const lead = heading ? [gp.element("strong", "", heading)] : [];
    if (!labels) return gp.element("span", "", ...lead, gp.element("span", `mark ${mark}`, ...colours.map(swatch)), text);
    const steps = colours.map((colour, k) => {
      const step = gp.element("span", "", labels[k]);
      step.style.borderColor = colour;
      return step;
    });
    return gp.element("span", "wraps", ...lead, text, gp.element("span", `mark ${mark}`, ...steps));
  };

  gp.mapCredit = ({ credit, fault }) =>
    fault ?? Object.assign(gp.element("a", "", credit.text), { href: credit.link, target: "_blank", rel: "noreferrer" });

  /* A centre's patients and GPs, before and after. */
  function listTable({ lists, words }, unit) {
    const only = lists.length === 1 ? lists[0].centres.indexOf(unit) : -1;
    if (only >= 0) {
      return line(line(`${words.gps}: ${gp.number(lists[0].gps[only])}`), line(`${words.patients}: ${gp.number(lists[0].patients[only])}`));
    }
    const rows = lists.map(({ name, centres, patients, gps }) => {
      const k = centres.indexOf(unit);
      const cells = k < 0 ? [words.shut] : [gp.number(patients[k]), gps[k] ? gp.number(gps[k]) : "–"];
      const filled = cells.map((text) => Object.assign(gp.element("td", "", text), { colSpan: 3 - cells.length }));
      return gp.element("tr", "", gp.element("th", "", name), ...filled);
    });
    const head = gp.element("tr", "", ...["", words.patients, words.gps].map((text) => gp.element("th", "", text)));
    return gp.element("table", "table", gp.element("thead", "", head), gp.element("tbody", "", ...rows));
  }

  function residents({ ground, painting, shares }, unit) {
    const { words, people, moved, growing, added, centreNames, colours, palette, fills, layer, shading } = painting;
    const lines = [line(`${words.people}: ${gp.number(people[unit])}`)];
    if (growing.includes(unit)) lines.push(line(`${words.added}: ${gp.number(added[growing.indexOf(unit)])}`));
    if (shading?.texts[unit]) lines.push(line(`${shading.name}: ${shading.texts[unit]}`));
    if (ground.elsewhere.includes(unit)) lines.push(line(words.elsewhere));
    if (moved) lines.push(line(`${words.moved}: ${percent(moved[unit])}`));
    const listed = shares[unit].filter(({ share }) => share >= 0.005).slice(0, MOST_CENTRES);
    for (const { district, share } of listed) {
      lines.push(line(swatch((layer === "dots" ? palette : fills)[colours[district]]), ` ${percent(share)} → ${centreNames[district]}`));
    }
    const rest = listed.reduce((left, { share }) => left - share, 1);
    if (rest >= 0.005 && rest * people[unit] >= 1) lines.push(line(swatch("none"), ` ${percent(rest)} → ${words.others}`));
    return lines;
  }

  gp.describePlace = (picture, unit) => {
    const { ground, painting } = picture;
    const [name, id] = [ground.names[unit] || ground.ids[unit], ground.ids[unit]];
    const lines = [gp.element("strong", "", name, " ", gp.element("small", "", name === id ? "" : id))];
    if (!painting.words) return lines;
    const isCentre = ground.practices.has(unit) || painting.lists.some(({ centres }) => centres.includes(unit));
    if (isCentre) lines.push(listTable(painting, unit));
    const practice = painting.branches.find(([site]) => site === unit)?.[1];
    if (practice !== undefined) lines.push(line(`${painting.words.branch}: ${ground.names[practice] || ground.ids[practice]}`));
    if (painting.kept.includes(unit)) lines.push(line(painting.words.kept));
    if (painting.people[unit]) lines.push(...residents(picture, unit));
    else if (!isCentre && practice === undefined) lines.push(line(ground.boxes[unit] ? painting.words.nobody : painting.words.site));
    return lines;
  };
})();

/* Keeps the sliders, their boxes and the scenario in step. dashboard/page/scenario/controls.py describes them. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  let facts, lastLimit, plans, lastKey;
  const displayed = new Map();
  // The people that a period had when it was first seen with so many GPs. Growth is told against that.
  const peopleBefore = new Map();

  const tidy = (value) => Number(value.toPrecision(12));
  const text = (value) => gp.number(value, { maximumSignificantDigits: 12 });
  const tenths = (value) => Math.round(10 * value) / 10;
  const stored = (scenario, { path }) => path.reduce((part, key) => part?.[key], scenario) ?? null;
  /* What decides which controls there are. */
  const shapeOf = ({ periods, income_factors, part_time }) =>
    JSON.stringify([periods.map(({ data_period }) => data_period), Object.keys(income_factors ?? {}), Boolean(part_time)]);
  const fits = (scenario) => Boolean(facts) && shapeOf(facts.scenario) === shapeOf(scenario);

  function people(scenario, period) {
    const { population, growth = {} } = scenario.periods[period];
    const groups = Object.entries(facts.people[period]);
    return population ?? groups.reduce((sum, [group, count]) => sum + count * (growth[group] ?? 1), 0);
  }

  function shownValue(scenario, control) {
    if (control.path[2] === "population") return Math.round(people(scenario, control.path[1]));
    const value = stored(scenario, control);
    if (value === null || control.kind === "choice") return value ?? control.unset;
    return control.tenths ? tenths(value) : tidy(value * control.scale);
  }

  /* Today's GPs are shown to a tenth too, and going back to that figure must lose none of them. */
  function storedValue(control, value) {
    if (control.kind === "flag") return Boolean(value);
    if (control.kind === "choice") return value;
    if (!control.tenths) return tidy(value / control.scale);
    return tenths(value) === tenths(facts.startingGps) ? facts.startingGps : tenths(value);
  }

  function write(scenario, control, value) {
    const holder = control.path.slice(0, -1).reduce((part, key) => (part[key] ??= {}), scenario);
    const off = value === null || (control.optional && !control.blank && value === control.unset);
    if (off) delete holder[control.path.at(-1)];
    else holder[control.path.at(-1)] = storedValue(control, value);
    if (scenario.distance_limit === undefined) delete scenario.hard_distance_limit;
    return scenario;
  }

  function display(id, value) {
    const key = JSON.stringify(id);
    if (gp.same(displayed.get(key), value)) return;
    displayed.set(key, value);
    dash_clientside.set_props(id, { value });
  }

  /* Patients from outside the region leave with their practice. */
  function outsiders({ never_open = [], branch_of = {} }) {
    const practiceOf = (site, passed = []) => (branch_of[site] && !passed.includes(site) ? practiceOf(branch_of[site], [...passed, site]) : site);
    return Object.entries(facts.outside).reduce((sum, [site, count]) => sum + (never_open.includes(practiceOf(site)) ? 0 : count), 0);
  }

  function everyone(scenario, period) {
    const built = (scenario.developments ?? []).filter((homes) => homes.period <= period + 1);
    return built.reduce((sum, homes) => sum + homes.people, people(scenario, period) + outsiders(scenario));
  }

  /* What growth has done to a period's lists, and the GPs who would bring them back to their size. */
  function growth(scenario, period) {
    const [now, { gps }] = [everyone(scenario, period), scenario.periods[period]];
    const before = peopleBefore.get(`${period} ${gps}`) ?? now;
    const rounded = scenario.part_time ? tenths : Math.round;
    const needed = Math.max(rounded((gps * now) / before), 1);
    return { by: now / before - 1, size: before / gps, needed: needed === rounded(gps) ? gps : needed };
  }

  const filled = (words, ...values) => words.replace(/\$(\d)/g, (_, place) => values[place - 1]);

  function showWorkloads(scenario) {
    for (const [period, { gps }] of scenario.periods.entries()) {
      const figure = document.querySelector(`[data-workload="${period}"]`);
      const note = document.querySelector(`[data-holding="${period}"]`);
      if (!figure) continue;
      figure.textContent = gp.number(Math.round(everyone(scenario, period) / gps));
      figure.nextElementSibling.hidden = !scenario.developments?.some((homes) => homes.period <= period + 1);
      const { by, size, needed } = growth(scenario, period);
      const share = gp.number(Math.abs(by), { style: "percent", maximumFractionDigits: 1 });
      const words = filled(by > 0 ? facts.longerLists : facts.shorterLists, share, gp.number(Math.round(size)));
      note.firstChild.textContent = needed === gps ? "" : words;
      note.lastChild.textContent = needed === gps ? "" : filled(facts.useGps, gp.number(needed));
    }
  }

  /* Until a new scenario has plans of its own, the last front is the best guide. */
  const scaleOf = ({ weights }, control) => gp.weightScale(plans?.criteria ?? [], weights, control.path[1]);

  function showControl(scenario, key, control) {
    const value = shownValue(scenario, control);
    if (control.kind === "flag") return display({ flag: key }, value ? ["on"] : []);
    if (control.kind === "choice") return display({ choice: key }, value);
    if (control.kind === "weight") {
      display({ box: key }, text(value));
      return display({ slider: key }, Math.round(100 * scaleOf(scenario, control).position(value)) / 100);
    }
    display({ box: key }, control.blank && stored(scenario, control) === null ? "" : text(value));
    if (control.kind === "slider") display({ slider: key }, Math.min(Math.max(value, control.span[0]), control.span[1]));
  }

  /* A weight's slider gives a place on the front, and any other its value. */
  function slid(key, position) {
    const control = facts.controls[key];
    if (control.kind !== "weight") return position;
    return Math.min(scaleOf(gp.view.scenario, control).weight(position), control.allowed[1]);
  }

  /* No answer is ticked where the single rules add up to none of them. */
  function showFreedom(scenario) {
    const holds = (rules) => Object.entries(rules).every(([name, value]) => (scenario[name] ?? null) === value || (value === false && !scenario[name]));
    const chosen = Object.keys(facts.freedoms).find((name) => holds(facts.freedoms[name]));
    display("freedom", chosen ?? "");
    document.getElementById("freedom-note").hidden = Boolean(chosen);
  }

  function show(scenario) {
    if (gp.isEditing()) return;
    showFreedom(scenario);
    for (const [key, control] of Object.entries(facts.controls)) showControl(scenario, key, control);
    for (const [period, { gps }] of scenario.periods.entries()) {
      if (!peopleBefore.has(`${period} ${gps}`)) peopleBefore.set(`${period} ${gps}`, everyone(scenario, period));
    }
    display("limit-kind", scenario.distance_limit ? (scenario.hard_distance_limit ? "hard" : "soft") : "none");
    lastLimit = scenario.distance_limit ?? lastLimit;
    showWorkloads(scenario);
  }

  function fault(control, value) {
    if (control.kind === "choice") return "";
    if (value === null) return control.optional ? "" : control.cure;
    const [least, most] = control.allowed;
    if (!(value >= least && value <= most) || (control.whole && value % 1)) return control.cure;
    const { weights } = write(structuredClone(gp.view.scenario), control, value);
    return Object.values(weights).some(Boolean) ? "" : facts.keepOneWeight;
  }

  function set(key, value) {
    const control = facts.controls[key];
    const cure = fault(control, value);
    lastKey = key;
    if (cure) gp.toast(cure);
    else if (key === "part_time" && !value) gp.askEdit("wholeGps");
    else gp.editScenario((scenario) => write(scenario, control, value), key);
  }

  function setLimitKind(kind) {
    lastKey = "distance_limit";
    gp.editScenario((scenario) => {
      const control = facts.controls.distance_limit;
      scenario.hard_distance_limit = kind === "hard" || undefined;
      write(scenario, control, kind === "none" ? null : (lastLimit ?? control.unset));
    });
  }

  /* The inputs that the visitor changed, as opposed to those that `display` did. */
  function touched() {
    const { inputs_list: inputs, triggered } = dash_clientside.callback_context;
    const named = (id) => (typeof id === "string" ? id : JSON.stringify(id));
    const fired = ({ id, property }) => triggered.some(({ prop_id }) => prop_id === `${named(id)}.${property}`);
    // While the periods are being drawn anew, their old controls stand for nothing.
    const isStale = ({ id }) => !fits(gp.view.scenario) && /^(periods|income_factors)\./.test(Object.values(id)[0]);
    return inputs.flat().filter((input) => fired(input) && !isStale(input) && input.value != null && displayed.has(JSON.stringify(input.id)));
  }

  /* A weight's scale shifts while the front fills, and its knob follows a moment later.
     So an arrow key steps from the weight itself, or it could take the weight the wrong way. */
  function stepWeight(event) {
    const way = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    const key = event.target.closest?.("[role=slider]")?.closest("[data-control]")?.dataset.control;
    const control = facts?.controls[key];
    if (!way || control?.kind !== "weight" || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    const { scenario } = gp.view;
    const weight = shownValue(scenario, control);
    const place = scaleOf(scenario, control).position(weight) + way * control.step * (event.shiftKey ? 10 : 1);
    const next = slid(key, Math.min(Math.max(place, 0), 1));
    if (way * (next - weight) > 0) set(key, next);
  }
  document.addEventListener("keydown", stepWeight, true);

  gp.controlsAreCurrent = () => fits(gp.view.scenario) && !gp.isEditing();

  gp.showControls = (scenario = gp.view.scenario) => {
    if (fits(scenario)) show(scenario);
    else if (facts) gp.set("controls-shape", { scenario, at: Date.now() });
  };

  /* Where the visitor last set something, or else the scenario's card. */
  gp.lastControl = () => {
    const key = CSS.escape(lastKey ?? "");
    const control = document.querySelector(`[data-control="${key}"], [data-setting="${key}"]`) ?? document.querySelector(`[data-box="${key}"]`)?.parentElement;
    return control?.offsetHeight ? control : document.getElementById("controls-advice");
  };

  dash_clientside.controls = {
    show(scenario, newFacts, frontPlans) {
      plans = frontPlans;
      if (newFacts !== facts) {
        displayed.clear();
        peopleBefore.clear();
        facts = newFacts;
      }
      gp.showControls(gp.view?.scenario ?? scenario);
    },

    edit() {
      const edits = touched().filter(({ id, value }) => !gp.same(displayed.get(JSON.stringify(id)), value));
      for (const { id, value } of edits) {
        displayed.set(JSON.stringify(id), value);
        if (id.slider) set(id.slider, slid(id.slider, value));
        else if (id.flag) set(id.flag, value.length);
        else if (id.box) set(id.box, value.trim() ? gp.parse(value) : null);
        else if (id.choice) set(id.choice, value);
        else if (id === "freedom") {
          lastKey = id;
          gp.askEdit(id, value);
        } else setLimitKind(value);
      }
      if (edits.length && fits(gp.view.scenario)) show(gp.view.scenario);
    },

    preview() {
      for (const { id, value } of touched()) {
        if (!document.querySelector(`[data-control="${id.slider}"]:active`)) continue;
        const passing = tidy(slid(id.slider, value));
        display({ box: id.slider }, text(passing));
        showWorkloads(write(structuredClone(gp.view.scenario), facts.controls[id.slider], passing));
      }
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    holdLists: (period) =>
      gp.editScenario((scenario) => (scenario.periods[period].gps = growth(scenario, Number(period)).needed)),
  });
})();

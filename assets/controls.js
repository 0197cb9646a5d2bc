/* Keeps the sliders, their boxes and the scenario in step. dashboard/page/scenario/controls.py describes them. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  let facts, shape, lastLimit, plans;
  const displayed = new Map();
  // The people that a period had when it was first seen with so many GPs. Growth is told against that.
  const peopleBefore = new Map();

  const tidy = (value) => Number(value.toPrecision(12));
  const text = (value) => gp.number(value, { maximumFractionDigits: value < 1000 ? 6 : 0 });
  const stored = (scenario, { path }) => path.reduce((part, key) => part?.[key], scenario) ?? null;
  const shapeOf = (scenario) => [scenario.periods.length, Object.keys(scenario.income_factors ?? {})].join();

  function people(scenario, period) {
    const { population, growth = {} } = scenario.periods[period];
    const groups = Object.entries(facts.people[period]);
    return population ?? groups.reduce((sum, [group, count]) => sum + count * (growth[group] ?? 1), 0);
  }

  function shownValue(scenario, control) {
    if (control.path[2] === "population") return Math.round(people(scenario, control.path[1]));
    const value = stored(scenario, control);
    return value === null ? control.unset : tidy(value * control.scale);
  }

  function write(scenario, control, value) {
    const holder = control.path.slice(0, -1).reduce((part, key) => (part[key] ??= {}), scenario);
    const off = value === null || (control.optional && !control.blank && value === control.unset);
    if (off) delete holder[control.path.at(-1)];
    else holder[control.path.at(-1)] = control.kind === "flag" ? Boolean(value) : tidy(value / control.scale);
    if (scenario.distance_limit === undefined) delete scenario.hard_distance_limit;
    return scenario;
  }

  function display(id, value) {
    const key = JSON.stringify(id);
    if (gp.same(displayed.get(key), value)) return;
    displayed.set(key, value);
    dash_clientside.set_props(id, { value });
  }

  function everyone(scenario, period) {
    const built = (scenario.developments ?? []).filter((homes) => homes.period <= period + 1);
    return built.reduce((sum, homes) => sum + homes.people, people(scenario, period));
  }

  /* What growth has done to a period's lists, and the GPs who would bring them back to their size. */
  function growth(scenario, period) {
    const [now, { gps }] = [everyone(scenario, period), scenario.periods[period]];
    const before = peopleBefore.get(`${period} ${gps}`) ?? now;
    return { by: now / before - 1, size: before / gps, needed: Math.max(Math.round((gps * now) / before), 1) };
  }

  const filled = (words, ...values) => words.replace(/\$(\d)/g, (_, place) => values[place - 1]);

  function showWorkloads(scenario) {
    for (const [period, { gps }] of scenario.periods.entries()) {
      const figure = document.querySelector(`[data-workload="${period}"]`);
      const note = document.querySelector(`[data-holding="${period}"]`);
      if (!figure) continue;
      figure.textContent = gp.number(Math.round(everyone(scenario, period) / gps));
      figure.nextElementSibling.hidden = everyone(scenario, period) === people(scenario, period);
      const { by, size, needed } = growth(scenario, period);
      const share = gp.number(Math.abs(by), { style: "percent", maximumFractionDigits: 1 });
      const words = filled(by > 0 ? facts.longerLists : facts.shorterLists, share, gp.number(Math.round(size)));
      note.firstChild.textContent = needed === gps ? "" : words;
      note.lastChild.textContent = needed === gps ? "" : filled(facts.useGps, gp.number(needed));
    }
  }

  /* Until a new scenario has plans of its own, the last front is the best guide. */
  const scaleOf = ({ weights }, control) => gp.weightScale(plans?.criteria ?? [], weights, control.path[1]);

  /* The front's own weights have four digits, of which two tell all there is to tell. */
  const weightText = (value) => text(Number(value.toPrecision(Number(value.toPrecision(3)) === value ? 3 : 2)));

  function showControl(scenario, key, control) {
    const value = shownValue(scenario, control);
    if (control.kind === "flag") return display({ flag: key }, value ? ["on"] : []);
    if (control.kind === "weight") {
      display({ box: key }, weightText(value));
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

  function show(scenario) {
    for (const [key, control] of Object.entries(facts.controls)) showControl(scenario, key, control);
    for (const [period, { gps }] of scenario.periods.entries()) {
      if (!peopleBefore.has(`${period} ${gps}`)) peopleBefore.set(`${period} ${gps}`, everyone(scenario, period));
    }
    display("limit-kind", scenario.distance_limit ? (scenario.hard_distance_limit ? "hard" : "soft") : "none");
    lastLimit = scenario.distance_limit ?? lastLimit;
    showWorkloads(scenario);
  }

  function fault(control, value) {
    if (value === null) return control.optional ? "" : control.cure;
    const [least, most] = control.allowed;
    if (!(value >= least && value <= most) || (control.whole && value % 1)) return control.cure;
    const { weights } = write(structuredClone(gp.view.scenario), control, value);
    return Object.values(weights).some(Boolean) ? "" : facts.keepOneWeight;
  }

  function set(key, value) {
    const control = facts.controls[key];
    const cure = fault(control, value);
    if (cure) gp.toast(cure);
    else gp.editScenario((scenario) => write(scenario, control, value), key);
  }

  function setLimitKind(kind) {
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
    if (!facts || shape !== shapeOf(gp.view.scenario)) return [];
    return inputs.flat().filter((input) => fired(input) && input.value != null && displayed.has(JSON.stringify(input.id)));
  }

  dash_clientside.controls = {
    show(scenario, newFacts, frontPlans) {
      plans = frontPlans;
      if (newFacts !== facts) {
        displayed.clear();
        peopleBefore.clear();
        facts = newFacts;
        shape = [facts.people.length, facts.groups].join();
      }
      if (shape === shapeOf(scenario)) show(gp.view?.scenario ?? scenario);
      else gp.set("controls-shape", shapeOf(scenario));
    },

    edit() {
      const edits = touched().filter(({ id, value }) => !gp.same(displayed.get(JSON.stringify(id)), value));
      for (const { id, value } of edits) {
        displayed.set(JSON.stringify(id), value);
        if (id.slider) set(id.slider, slid(id.slider, value));
        else if (id.flag) set(id.flag, value.length);
        else if (id.box) set(id.box, value.trim() ? gp.parse(value) : null);
        else setLimitKind(value);
      }
      if (edits.length) show(gp.view.scenario);
    },

    preview() {
      for (const { id, value } of touched()) {
        if (!document.querySelector(`[data-control="${id.slider}"]:active`)) continue;
        const passing = slid(id.slider, value);
        display({ box: id.slider }, text(passing));
        showWorkloads(write(structuredClone(gp.view.scenario), facts.controls[id.slider], passing));
      }
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    addPeriod: () =>
      gp.editScenario(({ periods, weights }) => {
        // With no weight on changes, a second period would move nearly everyone for nothing.
        if (periods.length === 1) weights.similarity ||= tidy((weights.compactness + weights.income_equity) / 4);
        if (periods.length < facts.mostPeriods) periods.push(structuredClone(periods.at(-1)));
      }),
    removePeriod: (period) =>
      gp.editScenario(({ periods, developments = [] }) => {
        if (periods.length === 1) return;
        periods.splice(period, 1);
        // Housing stays with its own period, or else comes in the nearest that is left.
        for (const homes of developments) homes.period = Math.min(homes.period - (homes.period > Number(period) + 1), periods.length);
      }),
    holdLists: (period) =>
      gp.editScenario((scenario) => (scenario.periods[period].gps = growth(scenario, Number(period)).needed)),
  });
})();

/* Keeps the sliders, their boxes and the scenario in step. dashboard/controls.py declares them. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  let facts, shape, lastLimit;
  const displayed = new Map();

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
    if (value === null || (control.scale > 1 && value === control.unset)) delete holder[control.path.at(-1)];
    else holder[control.path.at(-1)] = tidy(value / control.scale);
    if (scenario.distance_limit === undefined) delete scenario.hard_distance_limit;
    return scenario;
  }

  function display(id, value) {
    const key = JSON.stringify(id);
    if (displayed.get(key) === value) return;
    displayed.set(key, value);
    dash_clientside.set_props(id, { value });
  }

  function showWorkloads(scenario) {
    for (const figure of document.querySelectorAll("[data-workload]")) {
      const period = figure.dataset.workload;
      figure.textContent = gp.number(Math.round(people(scenario, period) / scenario.periods[period].gps));
    }
  }

  function show(scenario) {
    for (const [key, control] of Object.entries(facts.controls)) {
      const value = shownValue(scenario, control);
      const absent = key === "distance_limit" && stored(scenario, control) === null;
      display({ box: key }, absent ? "" : text(value));
      if (control.help) display({ slider: key }, Math.min(Math.max(value, control.span[0]), control.span[1]));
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
    show(scenario, newFacts) {
      if (newFacts !== facts) {
        displayed.clear();
        facts = newFacts;
        shape = [facts.people.length, facts.groups].join();
      }
      if (shape === shapeOf(scenario)) show(gp.view?.scenario ?? scenario);
      else gp.set("controls-shape", shapeOf(scenario));
    },

    edit() {
      const edits = touched().filter(({ id, value }) => displayed.get(JSON.stringify(id)) !== value);
      for (const { id, value } of edits) {
        displayed.set(JSON.stringify(id), value);
        if (id.slider) set(id.slider, value);
        else if (id.box) set(id.box, value.trim() ? gp.parse(value) : null);
        else setLimitKind(value);
      }
      if (edits.length) show(gp.view.scenario);
    },

    preview() {
      for (const { id, value } of touched()) {
        if (!document.querySelector(`[data-control="${id.slider}"]:active`)) continue;
        display({ box: id.slider }, text(value));
        showWorkloads(write(structuredClone(gp.view.scenario), facts.controls[id.slider], value));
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
    removePeriod: (period) => gp.editScenario(({ periods }) => periods.length > 1 && periods.splice(period, 1)),
  });
})();

/* Locks and capacities set on the map (dashboard/panels/site_card.py and wishes.py). */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const LISTS = ["keep_open", "never_open"];
  let start;

  function mark(scenario, list, site, listed) {
    const others = (scenario[list] ?? []).filter((other) => other !== site);
    scenario[list] = listed ? [...others, site] : others;
  }

  /* A site cannot be both kept and ruled out, so one lock lifts the other. */
  const toggle = (list) => (site) =>
    gp.editScenario((scenario) => {
      const listed = !scenario[list]?.includes(site);
      for (const each of LISTS) mark(scenario, each, site, each === list && listed);
    });

  gp.actions = Object.assign(gp.actions || {}, {
    keepOpen: toggle("keep_open"),
    ruleOut: toggle("never_open"),
    focus: (site) => gp.focus(site),
    setCapacity(value) {
      const [, gps, site] = value.match(/^(\d+) (.*)$/s);
      gp.editScenario((scenario) => (scenario.capacities = { ...scenario.capacities, [site]: Number(gps) }), site);
    },
    withdraw: (site) =>
      gp.editScenario((scenario) => {
        for (const list of LISTS) mark(scenario, list, site, start[list].includes(site));
        delete scenario.capacities?.[site];
        if (Object.hasOwn(start.capacities, site)) (scenario.capacities ??= {})[site] = start.capacities[site];
      }),
  });

  const sorted = (scenario) =>
    [...LISTS.map((list) => scenario[list] ?? []), Object.entries(scenario.capacities ?? {})].map((all) => [...all].sort());

  dash_clientside.wishes = {
    /* The server is asked only while there are wishes. */
    watch(scenario, _version, locks) {
      start = locks;
      const hidden = gp.same(sorted(scenario), sorted(start));
      dash_clientside.set_props("wishes", { hidden });
      if (!hidden) gp.set("wishes-due", Date.now());
    },
  };
})();

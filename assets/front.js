/* Choosing a plan on the chart of dashboard/page/front/chart.py. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const LONGEST_WAIT_MS = 2000;
  const LARGEST_LIMIT = 1e12;
  const TODAY = -1;
  let plans, loadPlotly, textSize;

  /* Starting Plotly blocks the page for about a second, so it waits for the map and its figures.
     Dash's charts wait for a promise here, and the script puts itself in the promise's place. */
  window.Plotly = new Promise((due) => (loadPlotly = due)).then(
    () =>
      new Promise((onload, onerror) =>
        document.body.append(Object.assign(gp.element("script"), { src: window._dashPlotlyJSURL, onload, onerror })),
      ),
  );

  /* Without a plan, the weights alone make the server look for one. */
  function choose([plan, compactness, income_equity, similarity]) {
    if (!gp.sameFront(plans.scenario, gp.view.scenario)) return gp.toast(document.getElementById("front-card").dataset.behind);
    const scenario = { ...gp.view.scenario, weights: { compactness, income_equity, similarity } };
    gp.adjust({ scenario, plan, period: Math.max(gp.view.period, 0) });
  }

  /* The page's text grows with the window, and the chart's follows it. */
  function tellTextSize() {
    const size = Math.round(0.9 * parseFloat(getComputedStyle(document.documentElement).fontSize));
    if (size !== textSize) gp.set("text-size", (textSize = size));
  }

  dash_clientside.front = {
    remember(drawn) {
      plans = drawn;
      tellTextSize();
      window.addEventListener("resize", tellTextSize);
      setTimeout(loadPlotly, drawn ? 0 : LONGEST_WAIT_MS);
    },

    click(click) {
      if (!click) return;
      const [{ customdata }] = click.points;
      if (customdata === "today") gp.change({ period: TODAY });
      else if (customdata) choose(customdata);
      // Dash reports a click only if it differs from the last.
      dash_clientside.set_props("front", { clickData: null });
    },

    today(click) {
      if (!click) return;
      gp.change({ period: TODAY });
      dash_clientside.set_props("front", { clickAnnotationData: null });
    },

    /* A box that cannot be read goes back to the limit in force. */
    limit(texts, stored, { scales, cure }) {
      const read = (text, criterion) => (text?.trim() ? Number((gp.parse(text) / scales[criterion]).toPrecision(12)) : null);
      const typed = texts.map(read);
      let limits = stored;
      if (dash_clientside.callback_context.triggered_id !== "view-limits") {
        const isUsable = (limit) => limit >= 0 && limit <= LARGEST_LIMIT;
        if (!typed.every(isUsable)) gp.toast(cure);
        limits = typed.map((limit, criterion) => (isUsable(limit) ? limit : gp.view.limits[criterion]));
        if (!gp.same(limits, gp.view.limits)) gp.change({ limits, ...(limits.some((limit) => limit !== null) && { plan: null }) });
      }
      document.getElementById("limits-button").classList.toggle("primary", limits.some((limit) => limit !== null));
      const written = (limit, criterion) => (limit === null ? "" : gp.number(limit * scales[criterion], { maximumSignificantDigits: 10 }));
      return limits.map((limit, criterion) => (limit === typed[criterion] ? dash_clientside.no_update : written(limit, criterion)));
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    step(by) {
      if (!plans) return;
      const at = plans.choices.findIndex(([plan]) => plan === gp.planOnMap());
      choose(plans.choices.at((at + Number(by)) % plans.choices.length));
    },
    suggested: () => choose(plans.suggested),
    clearLimits: () => gp.change({ limits: [null, null, null] }),
  });
})();

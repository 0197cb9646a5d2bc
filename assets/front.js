/* Choosing a plan on the chart of dashboard/page/front/chart.py. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const LONGEST_WAIT_MS = 2000;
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
    const scenario = { ...plans.scenario, weights: { compactness, income_equity, similarity } };
    gp.change({ scenario, plan, period: Math.max(gp.view.period, 0) });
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

    limit(texts, { scales, cure }) {
      const limits = texts.map((text, criterion) => (text?.trim() ? gp.parse(text) / scales[criterion] : null));
      if (!limits.every((limit) => limit >= 0)) return gp.toast(cure);
      const any = limits.some((limit) => limit !== null);
      document.getElementById("limits-button").classList.toggle("primary", any);
      gp.change({ limits, ...(any && { plan: null }) });
    },
  };

  gp.actions = Object.assign(gp.actions || {}, {
    step(by) {
      if (!plans) return;
      const at = plans.choices.findIndex(([plan]) => plan === gp.planOnMap());
      choose(plans.choices.at((at + Number(by)) % plans.choices.length));
    },
    suggested: () => choose(plans.suggested),
    clearLimits: () => [0, 1, 2].forEach((limit) => dash_clientside.set_props({ limit }, { value: "" })),
  });
})();

/* The small wiring of the status line, the main map and the tabs. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  let [shown, focused] = [null, null];

  gp.planOnMap = () => gp.view.plan ?? shown?.plan;

  gp.actions = Object.assign(gp.actions || {}, {
    showMovers(period) {
      gp.change({ period: Number(period), layer: "movers" });
      document.getElementById("map").scrollIntoView({ block: "nearest" });
    },
  });

  dash_clientside.panels = {
    shown(plan) {
      shown = plan;
      gp.paintMain();
    },

    status({ state, text, progress, busy, halted, fresh, messages, trouble }) {
      const [place, lines] = [document.getElementById("status-messages"), messages.map((line) => gp.element("p", "", line))];
      const notice = lines.length ? [gp.element("div", trouble ? "notice error" : "notice", ...lines)] : [];
      if (place.textContent !== messages.join("")) place.replaceChildren(...notice);
      document.body.dataset.state = state;
      document.body.classList.toggle("out-of-date", !fresh && Boolean(shown));
      return [text, String(progress), !busy, !busy, !halted];
    },

    tab(open) {
      for (const pane of document.querySelectorAll(".pane")) pane.hidden = pane.dataset.tab !== open;
    },

    /* The card follows the plan only while it is open. */
    focus(unit) {
      if (unit !== focused) gp.maps.get("main")?.focus(unit);
      else if (unit) gp.set("card-due", Date.now());
      focused = unit;
      gp.markDistrict();
    },

    /* Keeps a switch and the part of the view of the same name in step. */
    bind(chosen, stored, part) {
      const byVisitor = dash_clientside.callback_context.triggered_id === part;
      if (byVisitor && chosen !== gp.view[part]) gp.change({ [part]: chosen });
      return byVisitor || stored === chosen ? dash_clientside.no_update : stored;
    },
  };
})();

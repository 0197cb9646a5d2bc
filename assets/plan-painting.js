// @ts-check
/* Fetches the main map's painting from dashboard/page/map/painting.py. */
window.gp = window.gp || {};

(() => {
  let [asked, against] = ["", ""];

  /* Returns a promise if the map has to change, and nothing if it is right already. */
  gp.paintMain = () => {
    const { period, layer } = gp.view;
    const plan = gp.planOnMap();
    const edition = document.querySelector("[data-map=main]")?.getAttribute("data-edition") ?? "";
    const query = new URLSearchParams({ period, layer, edition, ...(against && against !== plan && { against }) });
    const path = plan && `painting/${encodeURIComponent(plan)}?${query}`;
    if (!path || path === asked) return undefined;
    asked = path;
    return fetch(gp.path(path))
      .then((response) => response.json())
      .then((painting) => asked === path && dash_clientside.map.paint(painting, { paint: "main" }))
      .catch(() => {
        // The status line explains a lost plan or server, and its next answer tries again.
        if (asked === path) asked = "";
      });
  };

  /* Draws each plan against the plan without a what-if, until that is null. */
  gp.showChange = (plan) => {
    against = plan ?? "";
    if (gp.view) gp.paintMain();
  };
})();

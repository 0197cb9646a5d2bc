// @ts-check
/* What the rest of the page may ask of the main map. */
window.gp = window.gp || {};

gp.goTo = (ids) => gp.maps.get("main")?.goTo(ids);

/* Plots that the user has clicked, and that are not yet part of a scenario. */
gp.markPlots = (ids) => gp.maps.get("main")?.markPlots(ids);

gp.actions = Object.assign(gp.actions || {}, {
  showLayer(layer, button) {
    button?.closest("details")?.removeAttribute("open");
    gp.change({ layer });
  },
});

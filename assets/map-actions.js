// @ts-check
/* What the rest of the page may ask of the main map. */
window.gp = window.gp || {};

gp.goTo = (ids) => gp.maps.get("main")?.goTo(ids);

/* Plots that the user has clicked, and that are not yet part of a scenario; and the ids and names of an answer's places. */
gp.markPlots = (ids, named) => gp.maps.get("main")?.markPlots(ids, named);

gp.actions = Object.assign(gp.actions || {}, {
  showLayer(layer, button) {
    button?.closest("details")?.removeAttribute("open");
    gp.change({ layer });
  },
});

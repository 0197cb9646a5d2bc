// @ts-check
/* Where the visitor is looking: the map's frame, the open card and the unfolded controls.
   No link holds these, so they are handed to the page that takes this one's place. */
window.gp = window.gp || {};

(() => {
  const mainMap = () => gp.maps.get("main");

  function whenPainted(act) {
    const box = document.querySelector("[data-map=main]");
    if (box?.getAttribute("data-painted")) return act();
    const watcher = new MutationObserver((changes) => {
      if (!changes.some(({ target }) => target instanceof Element && target.matches("[data-map=main]:not([data-painted=''])"))) return;
      watcher.disconnect();
      act();
    });
    watcher.observe(document.body, { subtree: true, attributeFilter: ["data-painted"] });
  }

  gp.sight = {
    saved() {
      const { map, moved } = mainMap() ?? {};
      return {
        frame: moved ? { centre: [map.getCenter().lat, map.getCenter().lng], zoom: map.getZoom() } : null,
        focus: gp.focused ?? null,
        unfolded: [...document.querySelectorAll("#settings details[open][id]")].map(({ id }) => id),
      };
    },

    restore({ frame, focus, unfolded }) {
      for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
      whenPainted(() => {
        if (frame) mainMap().map.setView(frame.centre, frame.zoom, { animate: false });
        if (focus) gp.focus(focus);
      });
    },
  };
})();

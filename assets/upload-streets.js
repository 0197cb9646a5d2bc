// @ts-check
/* Sends an OpenStreetMap extract or another large file in pieces, so that no request is long and the sending can be stopped. */
window.gp = window.gp || {};

(() => {
  const PIECE_BYTES = 16e6;
  const texts = () => /** @type {Record<string, string>} */ (document.getElementById("streets-bar")?.dataset);
  let stopped = false;

  function show(text, done) {
    dash_clientside.set_props("streets-bar", { hidden: false });
    dash_clientside.set_props("streets-text", { children: text });
    dash_clientside.set_props("streets-progress", { hidden: false, value: String(done) });
    dash_clientside.set_props("streets-stop", { hidden: false });
    dash_clientside.set_props("streets-again", { hidden: true });
  }

  gp.actions = gp.actions || {};
  gp.actions.stopExtract = () => {
    stopped = true;
  };

  gp.extracts = {
    takes: ({ name }) => texts().suffixes.split(" ").some((suffix) => name.toLowerCase().endsWith(suffix)),

    /* `post` sends one small file. Like it, this gives a token or a fault. */
    async send(file, post, most = Number(texts().most)) {
      const named = (text) => text.replace("{file}", () => file.name);
      if (file.size > most) return { fault: named(texts().large) };
      const tokens = [];
      stopped = false;
      try {
        for (let sent = 0; sent < file.size; sent += PIECE_BYTES) {
          show(named(texts().sending), sent / file.size);
          const { token, fault } = await post(new File([file.slice(sent, sent + PIECE_BYTES)], file.name));
          if (stopped) return { fault: named(texts().stopped) };
          if (!token) return { fault };
          tokens.push(token);
        }
        return await post(new File([`pieces:${tokens.join(" ")}`], file.name));
      } finally {
        dash_clientside.set_props("streets-bar", { hidden: true });
      }
    },
  };
})();

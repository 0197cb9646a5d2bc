/* What the page's scripts share through `window`. Leaflet's `L` comes from @types/leaflet. */
declare var gp: Record<string, any>;
declare var dash_clientside: Record<string, any>;
declare var Plotly: Record<string, any>;

"""Travel times and a base map from an OpenStreetMap extract. `route.route` is the way in."""

"""The units, their people and their other figures."""

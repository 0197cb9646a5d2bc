"""Choices about travel times over the streets of an OpenStreetMap extract."""

from solver.region.intake.choices.asking import Part


class StreetChoices(Part):
    pass

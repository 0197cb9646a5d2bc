"""Choices about what each group of patients brings a GP."""

from typing import Annotated, Literal

from solver.intake.choices.asking import Ask, Part
from solver.messages import say


class IncomeChoices(Part):
    income_preset: Annotated[
        Literal["none", "turkiye-2024"] | None,
        Ask(
            "option",
            say("Official income factors"),
            "Official income factors by age. turkiye-2024: article 18 of the Aile Hekimliği Sözleşme ve "
            "Ödeme Yönetmeliği, as amended on 30 October 2024.",
            options={"none": say("None"), "turkiye-2024": say("Türkiye, 30 October 2024")},
        ),
    ] = None

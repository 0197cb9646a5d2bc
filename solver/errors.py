"""The ways in which planning can fail that a user can do something about."""

from solver.messages import Message


class PlanningError(Exception):
    """Carries every fault at once, each naming its cause and its cure."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(str(message) for message in self.messages)


class InputError(PlanningError):
    """A file, scenario or setting cannot be used as it is."""


class Impossible(PlanningError):
    """It is proven that no plan meets the scenario's rules."""


class NoPlanFound(PlanningError):
    """The search ended without a plan. One may still exist."""

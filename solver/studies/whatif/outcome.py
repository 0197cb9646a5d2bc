"""What a what-if comes to, wherever it starts."""

from solver.plan import Plan
from solver.problem import build_problem
from solver.region.region import Region
from solver.scenario import Scenario
from solver.studies.whatif.differences import differences
from solver.studies.whatif.edits import WhatIf
from solver.studies.whatif.from_plan import edited_scenario
from solver.studies.whatif.from_today import Worked, with_edits


def work_out(region: Region, baseline: Scenario, plan: Plan | None, whatif: WhatIf) -> Worked:
    """`baseline` and its `plan` were on screen before the first edit. Only the edits that are left count."""
    if whatif.edits and whatif.starts_today(region):
        return with_edits(region, baseline, whatif.edits)
    if not whatif.changes:
        return Worked(build_problem(region, baseline), plan)
    return Worked(build_problem(region, edited_scenario(region, baseline, plan, whatif.edits)), None)


def with_changes_by_hand(region: Region, whatif: WhatIf, worked: Worked, scenario: Scenario) -> WhatIf:
    """Where `scenario` has been changed since the what-if was `worked` out, each change is one more edit."""
    return whatif.adding(
        *differences(region, worked.problem.scenario, build_problem(region, scenario).scenario)
    )

"""Why a scenario has no plan, and the nearest scenario that has one."""

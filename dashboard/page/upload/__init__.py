"""The upload flow: from a planner's own files to a region on the screen."""

from dashboard.page.upload.dialog import parts, register

__all__ = ["parts", "register"]

"""Regions: what they hold, and how users' files become one."""

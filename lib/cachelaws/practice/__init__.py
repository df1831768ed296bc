"""From a reader's own requests to a plan, and real caches beside the papers' models."""

from cachelaws.practice.plan import Plan, plan_copies
from cachelaws.practice.plan_text import plan_summary

__all__ = ["Plan", "plan_copies", "plan_summary"]

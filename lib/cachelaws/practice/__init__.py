"""From a reader's own requests to a plan, and real caches beside the papers' models."""

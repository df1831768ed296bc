"""Speed beside baselines. ``make bench`` runs them all and writes the table in docs/speed.md."""

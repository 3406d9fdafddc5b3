"""Parameters, contact distributions, models, the recurrence and the Bellman solver."""
